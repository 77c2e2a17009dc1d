// For each frame, prints the light in a view, and how bright the curve shows that view's average.
// Usage: node meter.js FILE YAW PITCH
import { ALL_FORMATS, EncodedPacketSink, FilePathSource, Input } from "mediabunny";
import { Grader, Tracker, payloadOf, rotationOf, symmetricView, toneMap } from "vdmeta";

const [path, yaw = 0, pitch = 0] = process.argv.slice(2);
const input = new Input({ source: new FilePathSource(path), formats: ALL_FORMATS });
const track = await input.getPrimaryVideoTrack();
const config = await track.getDecoderConfig();

// Records are followed in display order, which is not always that of the packets.
const frames = [];
for await (const { data, timestamp, duration } of new EncodedPacketSink(track).packets())
  frames.push({ timestamp, duration, payload: payloadOf(data, config) });
frames.sort((a, b) => a.timestamp - b.timestamp);

const view = symmetricView(rotationOf(Number(yaw), Number(pitch)), 100, 1);
// It reads no pixels. A player that accepts SDR must rebuild their light, as undoSdr() does.
const [tracker, grader] = [new Tracker({ acceptsSdr: true }), new Grader()];
for (const { duration, payload } of frames) {
  const damage = tracker.take(payload);
  if (!tracker.current) throw damage;
  if (!damage && tracker.current.record.sceneCut) grader.reset();
  const { level, curve } = grader.update(tracker.current, [view], duration);
  const [peak, average] = level;
  console.log(peak, average, toneMap(curve, [average, average, average])[1]);
}
input.dispose();
