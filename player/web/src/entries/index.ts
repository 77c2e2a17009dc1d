// `vdmeta`: reading records, metering, adaptation and effects. It needs no DOM.
export { type CodecConfig, payloadOf } from "../format/packets";
export {
  type Entry,
  type Metadata,
  type ReaderOptions,
  Tracker,
  openPayload,
} from "../format/payload";
export { Damage } from "../format/rules";
export { type ReadRange, type Sidecar, openSidecar } from "../format/sidecar";
export {
  type Mat3,
  type Vec3,
  type View,
  rotationOf,
  symmetricView,
  viewFromMatrices,
} from "../math/linear";
export {
  Effect,
  type Effects,
  FlareStyle,
  GrainStyle,
  Intent,
  Projection,
  type Record,
  type SdrMapping,
  type Sequence,
  Stereo,
  ToneMode,
  type ToneSettings,
} from "../vdmeta/v1/metadata_pb";
export { type Look, lookAt, valuesIn } from "../view/effects";
export { type Grade, Grader, type ViewerSettings } from "../view/grade";
export { type Metering, type Reading, meter } from "../view/meter";
export { SdrGainGrid, sdrGainTowards, undoSdr } from "../view/sdr";
export { type Curve, type Display, adapt, makeCurve, toneMap, toneOf } from "../view/tone";
