/* vdmeta: view-dependent metadata for 360-degree HDR video.
 *
 * For each decoded frame, give its SEI payload to vdmeta_feed(). For each picture that you draw,
 * call vdmeta_expose(), and apply the result in a shader.
 *
 * Angles are degrees: yaw turns right, pitch turns up, and roll tips the head to the right. Light
 * is linear BT.2020 in nits. "Spec" means the format's specification.
 *
 * The structures here never change: later releases add functions and enum values only. A context
 * is for one thread at a time. Pointers must not be null unless a comment allows it.
 */
#ifndef VDMETA_VDMETA_H
#define VDMETA_VDMETA_H

#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#define VDMETA_MUST_USE __attribute__((warn_unused_result))
#else
#define VDMETA_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum vdmeta_status {
  VDMETA_OK = 0,
  VDMETA_NOT_OURS = 1,     /* the user data has another UUID */
  VDMETA_DAMAGED = 2,      /* the payload breaks a rule of the spec */
  VDMETA_TOO_NEW = 3,      /* the payload needs a later release, or vdmeta_accept_sdr() */
  VDMETA_NO_DATA = 4,      /* what is asked for has not been fed */
  VDMETA_BAD_ARGUMENT = 5, /* a value is outside its range */
  VDMETA_OUT_OF_MEMORY = 6
} vdmeta_status;

/* The library's release, such as "1.2.0". */
const char* vdmeta_version(void);

/* ---- Following a stream ---- */

typedef struct vdmeta_context vdmeta_context;

/* Null if memory is short. */
VDMETA_MUST_USE vdmeta_context* vdmeta_open(void);
/* Null is allowed. */
void vdmeta_close(vdmeta_context* context);

/* Why the last call that failed on this context did. It lasts until the next call. */
const char* vdmeta_error_message(const vdmeta_context* context);

/* Takes the payload of a user_data_unregistered SEI message, from its UUID on, without emulation
 * prevention: what FFmpeg gives as AV_FRAME_DATA_SEI_UNREGISTERED. Feed every frame's messages in
 * display order, those of frames that you do not draw too. After any failure the last good record
 * stays in force, so playback can go on. */
VDMETA_MUST_USE vdmeta_status vdmeta_feed(vdmeta_context* context, const uint8_t* data,
                                          size_t size);

/* AV1 decoders do not pass the payload on, so look for it in each packet (spec 3.8). Packets and
 * frames have the same order. The result points into `data`, and is what vdmeta_feed() takes. It is
 * null if the packet has no payload. */
const uint8_t* vdmeta_find_in_av1(const uint8_t* data, size_t size, size_t* payload_size);

/* Spec 2.3. */
typedef enum vdmeta_projection {
  VDMETA_PROJECTION_EQUIRECTANGULAR = 0,
  VDMETA_PROJECTION_VR180 = 1,
  VDMETA_PROJECTION_CUBEMAP = 2,
  VDMETA_PROJECTION_EAC = 3,
  VDMETA_PROJECTION_SINUSOIDAL = 4,
  VDMETA_PROJECTION_OTHER = 5
} vdmeta_projection;

typedef enum vdmeta_stereo {
  VDMETA_STEREO_MONO = 0,
  VDMETA_STEREO_TOP_BOTTOM = 1,
  VDMETA_STEREO_SIDE_BY_SIDE = 2
} vdmeta_stereo;

typedef struct vdmeta_pose {
  double yaw, pitch, roll;
} vdmeta_pose;

typedef struct vdmeta_frame {
  double time;   /* seconds into the title */
  int scene_cut; /* 1 on the first frame of a scene */
  vdmeta_projection projection;
  vdmeta_stereo stereo;
  vdmeta_pose rotation; /* where the picture's centre lies in the world */
  /* Packed exposures (spec 2.5). `exposures` is 0 for an ordinary picture. */
  int exposures;
  double white_nits[4];
  int exposure_rows;
  int guard_rows;
  int exposures_hidden; /* 1 if the conformance window hides all but the first */
} vdmeta_frame;

/* Describes the frame whose record is in force. */
VDMETA_MUST_USE vdmeta_status vdmeta_get_frame(vdmeta_context* context, vdmeta_frame* frame);

/* ---- SDR pictures that give their light back (spec 11) ---- */

/* Says that your player rebuilds the light of such pictures. Until then, vdmeta_feed() answers
 * VDMETA_TOO_NEW for their payloads, so that a player that does not shows them as plain SDR. */
void vdmeta_accept_sdr(vdmeta_context* context);

/* The uniforms of spec 11.2. */
typedef struct vdmeta_sdr_curve {
  double white_stops; /* log2(white_nits / 203) */
  double contrast, shoulder_stops;
} vdmeta_sdr_curve;

/* It may change at any frame. The answer is VDMETA_NO_DATA if the picture holds its light as it is.
 */
VDMETA_MUST_USE vdmeta_status vdmeta_get_sdr_curve(vdmeta_context* context,
                                                   vdmeta_sdr_curve* curve);

#define VDMETA_SDR_GAIN_COLUMNS 97
#define VDMETA_SDR_GAIN_ROWS 49

/* Fills `stops` with that frame's gains, row by row, for a texture that is filtered linearly. They
 * lie evenly on the picture's own sphere. The first column is at yaw -180 and the last at 180. The
 * first row is at pitch 90 and the last at -90. */
VDMETA_MUST_USE vdmeta_status vdmeta_get_sdr_gains(
    vdmeta_context* context, float stops[VDMETA_SDR_GAIN_COLUMNS * VDMETA_SDR_GAIN_ROWS]);

/* Rebuilds one pixel, as a reference for your shader. `pixel` is linear, from 0 to 1. It and `nits`
 * are in the video's own primaries, so convert the result to BT.2020 before you expose it. */
void vdmeta_undo_sdr(const vdmeta_sdr_curve* curve, double gain_stops, const double pixel[3],
                     double nits[3]);

/* ---- Metering (spec 4) ---- */

typedef struct vdmeta_view {
  vdmeta_pose pose;
  /* Where the edges cross a plane at distance 1: the tangents of OpenXR's four angles. */
  double left, right, down, up;
} vdmeta_view;

/* A symmetric view. `fov` is horizontal, and `aspect` is width over height. */
vdmeta_view vdmeta_make_view(vdmeta_pose pose, double fov, double aspect);

typedef enum vdmeta_metering {
  VDMETA_METERING_DISTRIBUTION = 0, /* use this, unless you are comparing methods */
  VDMETA_METERING_TILE_AVERAGE = 1,
  VDMETA_METERING_GLOBAL = 2,
  VDMETA_METERING_VIEW_TABLE = 3 /* the same as the first, for a stream without a table */
} vdmeta_metering;

/* Of max(R, G, B). */
typedef struct vdmeta_reading {
  double percentile_nits;    /* the view's peak: usually its 99th percentile */
  double average_nits;       /* the view's log-mean */
  double frame_average_nits; /* the whole frame's */
} vdmeta_reading;

/* Meters one view, or those of both eyes together. */
VDMETA_MUST_USE vdmeta_status vdmeta_meter(vdmeta_context* context, const vdmeta_view* views,
                                           size_t view_count, vdmeta_metering method,
                                           vdmeta_reading* reading);

/* ---- Adaptation and tone mapping (spec 5 and 6) ---- */

typedef enum vdmeta_tone_mode {
  VDMETA_TONE_ADAPTIVE = 0,
  VDMETA_TONE_LINEAR = 1,
  VDMETA_TONE_NONE = 2
} vdmeta_tone_mode;

/* The schema's ToneSettings gives each field's meaning and range. */
typedef struct vdmeta_tone_settings {
  vdmeta_tone_mode mode;
  double adaptation, max_lift, max_cut, exposure_bias, contrast, local_contrast;
  double seconds_to_light, seconds_to_dark;
} vdmeta_tone_settings;

/* The author's settings, or the defaults before any record. Change any of them for the viewer.
 * A trim may change them, and the intent, at any picture (spec 9.6), so ask after each feed. */
vdmeta_tone_settings vdmeta_get_tone_settings(const vdmeta_context* context);

/* Moves the context's level toward `reading` for the `seconds` since the last call, and returns it
 * in `level`. It starts afresh after a scene cut has been fed. */
VDMETA_MUST_USE vdmeta_status vdmeta_adapt(vdmeta_context* context, const vdmeta_reading* reading,
                                           double seconds, const vdmeta_tone_settings* settings,
                                           vdmeta_reading* level);
/* Call it after a seek. */
void vdmeta_reset_adaptation(vdmeta_context* context);

typedef enum vdmeta_primaries {
  VDMETA_PRIMARIES_BT709 = 0,
  VDMETA_PRIMARIES_DISPLAY_P3 = 1,
  VDMETA_PRIMARIES_BT2020 = 2
} vdmeta_primaries;

/* The uniforms of spec 6.3. */
typedef struct vdmeta_curve {
  vdmeta_tone_mode mode;
  double to_display[9]; /* from BT.2020, row by row */
  double luminance[3];  /* weights of the display's primaries */
  double scale, slope, shoulder, local_contrast;
} vdmeta_curve;

/* `peak_nits` is 100 for an SDR display, and at most 10,000. For a film whose intent is graded or
 * auto, this gives the nearest curve that spec 6.3 can draw; vdmeta_expose() gives the true one. */
VDMETA_MUST_USE vdmeta_status vdmeta_make_curve(vdmeta_context* context,
                                                const vdmeta_reading* level,
                                                const vdmeta_tone_settings* settings,
                                                double peak_nits, vdmeta_primaries primaries,
                                                vdmeta_curve* curve);

/* The curve on one pixel, as a reference for your shader. The result is linear, and 1 is the
 * display's peak. `detail_stops` is from spec 6.4, or 0 for no local contrast. */
void vdmeta_apply_curve(const vdmeta_curve* curve, const double nits[3], double detail_stops,
                        double result[3]);

/* ---- Exposure by intent (spec 6.6 to 6.8) ---- */

typedef enum vdmeta_intent {
  VDMETA_INTENT_CLASSIC = 0, /* what a film without an intent has: spec 6.2 to 6.4 */
  VDMETA_INTENT_GRADED = 1,  /* a finished grade, whose level is kept */
  VDMETA_INTENT_AUTO = 2     /* ungraded light, exposed for each view */
} vdmeta_intent;

/* The author's, or classic before any record. */
vdmeta_intent vdmeta_get_intent(const vdmeta_context* context);

typedef struct vdmeta_exposure {
  vdmeta_intent intent;
  /* The uniforms of spec 6.7, or of 6.3 if the intent is classic or the mode is not adaptive. */
  vdmeta_curve curve;
  double roll_off, strength;
  /* The adapted level that they come from (spec 5). */
  vdmeta_reading level;
  double centre_nits, frame_peak_nits;
} vdmeta_exposure;

/* Meters, adapts and makes the curve, in one step. The arguments are those of vdmeta_meter(),
 * vdmeta_adapt() and vdmeta_make_curve(). `intent` is the author's, or the viewer's own choice. */
VDMETA_MUST_USE vdmeta_status vdmeta_expose(vdmeta_context* context, const vdmeta_view* views,
                                            size_t view_count, vdmeta_metering method,
                                            double seconds, const vdmeta_tone_settings* settings,
                                            vdmeta_intent intent, double peak_nits,
                                            vdmeta_primaries primaries, vdmeta_exposure* exposure);

/* As vdmeta_apply_curve(). `detail_stops` is from spec 6.8, or from 6.4 if the intent is classic.
 */
void vdmeta_apply_exposure(const vdmeta_exposure* exposure, const double nits[3],
                           double detail_stops, double result[3]);

/* ---- The director's effects (spec 9) ---- */

typedef enum vdmeta_effect {
  VDMETA_EFFECT_BLUR = 0,
  VDMETA_EFFECT_TINT = 1,
  VDMETA_EFFECT_EXPOSURE = 2,
  VDMETA_EFFECT_SATURATION = 3,
  VDMETA_EFFECT_CONTRAST = 4,
  VDMETA_EFFECT_VIGNETTE = 5,
  VDMETA_EFFECT_BLOOM = 6,
  VDMETA_EFFECT_FLARE = 7,
  VDMETA_EFFECT_GRAIN = 8
} vdmeta_effect;

/* An effect's values (spec 9.1) for a head's pose, at the time of the record in force. Those that
 * it does not have are 0. Outside every track's span, they are the values that change
 * nothing. */
VDMETA_MUST_USE vdmeta_status vdmeta_get_effect(vdmeta_context* context, vdmeta_effect effect,
                                                vdmeta_pose head, double values[3]);

#ifdef __cplusplus
}
#endif

#endif
