/* How another player uses vdmeta.h with FFmpeg: for each frame, this prints the light in a view,
 * and how bright the tone curve shows that view's average.
 *
 *   meter-example FILE YAW PITCH
 */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/fifo.h>
#include <stdio.h>
#include <stdlib.h>
#include <vdmeta/vdmeta.h>

static void feed(vdmeta_context* meta, const uint8_t* data, size_t size) {
  /* After a damaged record, the last good one stays in force. */
  const vdmeta_status status = vdmeta_feed(meta, data, size);
  if (status != VDMETA_OK && status != VDMETA_NOT_OURS) {
    (void)fprintf(stderr, "warning: %s\n", vdmeta_error_message(meta));
  }
}

/* HEVC and H.264 decoders pass the payload on with its frame. */
static void feed_side_data(vdmeta_context* meta, const AVFrame* frame) {
  for (int i = 0; i < frame->nb_side_data; ++i) {
    const AVFrameSideData* side = frame->side_data[i];
    if (side->type == AV_FRAME_DATA_SEI_UNREGISTERED) feed(meta, side->data, side->size);
  }
}

/* AV1 decoders do not, so each packet waits in a queue until its frame comes out. */
static void feed_av1_packets(vdmeta_context* meta, AVFifo* waiting, int64_t until) {
  AVPacket* packet = NULL;
  while (av_fifo_peek(waiting, (void*)&packet, 1, 0) >= 0 && packet->pts <= until) {
    size_t size = 0;
    const uint8_t* payload = vdmeta_find_in_av1(packet->data, (size_t)packet->size, &size);
    if (payload != NULL && meta != NULL) feed(meta, payload, size);
    av_packet_free(&packet);
    av_fifo_drain2(waiting, 1);
  }
}

static int show_frame(vdmeta_context* meta, vdmeta_view view, double seconds) {
  const vdmeta_tone_settings settings = vdmeta_get_tone_settings(meta);
  vdmeta_reading reading;
  vdmeta_exposure exposure;
  /* The reading is only for printing: a player needs just vdmeta_expose(). */
  if (vdmeta_meter(meta, &view, 1, VDMETA_METERING_DISTRIBUTION, &reading) != VDMETA_OK ||
      vdmeta_expose(meta, &view, 1, VDMETA_METERING_DISTRIBUTION, seconds, &settings,
                    vdmeta_get_intent(meta), 100, VDMETA_PRIMARIES_BT709, &exposure) != VDMETA_OK) {
    (void)fprintf(stderr, "error: %s\n", vdmeta_error_message(meta));
    return 1;
  }
  const double grey[3] = {reading.average_nits, reading.average_nits, reading.average_nits};
  double shown[3];
  vdmeta_apply_exposure(&exposure, grey, 0, shown);
  printf("%g %g %g\n", reading.percentile_nits, reading.average_nits, shown[1]);
  return 0;
}

static int play(AVFormatContext* file, int track, AVCodecContext* decoder, vdmeta_view view) {
  const double seconds = av_q2d(av_inv_q(av_guess_frame_rate(file, file->streams[track], NULL)));
  vdmeta_context* meta = vdmeta_open();
  AVPacket* packet = av_packet_alloc();
  AVFrame* frame = av_frame_alloc();
  AVFifo* waiting = av_fifo_alloc2(8, sizeof(AVPacket*), AV_FIFO_FLAG_AUTO_GROW);
  int failed = meta == NULL || packet == NULL || frame == NULL || waiting == NULL;
  /* It reads no pixels. A player that says this must rebuild their light, as vdmeta_undo_sdr()
   * does. */
  if (!failed) vdmeta_accept_sdr(meta);
  for (int more = 1; more && !failed; av_packet_unref(packet)) {
    more = av_read_frame(file, packet) >= 0;
    if (more && packet->stream_index != track) continue;
    if (more && decoder->codec_id == AV_CODEC_ID_AV1) {
      AVPacket* kept = av_packet_clone(packet);
      failed = kept == NULL || av_fifo_write(waiting, (void*)&kept, 1) < 0;
    }
    failed = failed || avcodec_send_packet(decoder, more ? packet : NULL) < 0;
    while (!failed && avcodec_receive_frame(decoder, frame) >= 0) {
      feed_side_data(meta, frame);
      feed_av1_packets(meta, waiting, frame->pts);
      failed = show_frame(meta, view, seconds);
    }
  }
  if (waiting != NULL) feed_av1_packets(NULL, waiting, INT64_MAX);
  av_fifo_freep2(&waiting);
  av_frame_free(&frame);
  av_packet_free(&packet);
  vdmeta_close(meta);
  return failed;
}

int main(int argc, char** argv) {
  if (argc != 4) {
    (void)fprintf(stderr, "usage: meter-example FILE YAW PITCH\n");
    return 2;
  }
  const vdmeta_pose pose = {strtod(argv[2], NULL), strtod(argv[3], NULL), 0};
  AVFormatContext* file = NULL;
  const AVCodec* codec = NULL;
  int track = -1;
  if (avformat_open_input(&file, argv[1], NULL, NULL) >= 0 &&
      avformat_find_stream_info(file, NULL) >= 0) {
    track = av_find_best_stream(file, AVMEDIA_TYPE_VIDEO, -1, -1, &codec, 0);
  }
  AVCodecContext* decoder = avcodec_alloc_context3(codec);
  int failed = track < 0 || decoder == NULL ||
               avcodec_parameters_to_context(decoder, file->streams[track]->codecpar) < 0 ||
               avcodec_open2(decoder, codec, NULL) < 0;
  if (failed) {
    (void)fprintf(stderr, "error: cannot play %s\n", argv[1]);
  } else {
    failed = play(file, track, decoder, vdmeta_make_view(pose, 100, 1));
  }
  avcodec_free_context(&decoder);
  avformat_close_input(&file);
  return failed;
}
