/* Lines and counted blocks out of a link's bytes, however they are fragmented. */
#pragma once

#include "instruments/links/link.h"

typedef struct {
    PbLink *link;
    GString *pending; /* read from the link, not yet handed out */
} PbChannel;

/* Takes the link over. */
PbChannel *pb_channel_new(PbLink *link);
void pb_channel_free(PbChannel *channel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbChannel, pb_channel_free)

/* The next line that is not empty, without its CR or LF, as valid UTF-8. The caller frees it. Fails
 * as the link does, and with PB_ERROR_PROTOCOL on damaged bytes or past `max_bytes`. Half a line is
 * never handed out. */
char *pb_channel_read_line(PbChannel *channel, size_t max_bytes, int64_t deadline_us,
                           GError **error);

/* The same where an empty line counts, for lines that end in CR LF, LF or CR. */
char *pb_channel_read_any_line(PbChannel *channel, size_t max_bytes, int64_t deadline_us,
                               GError **error);

/* Waits until that many bytes are pending. */
bool pb_channel_await(PbChannel *channel, size_t size, int64_t deadline_us,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Throws input away until there has been none for `quiet_s`, which may be 0. Whether any was more
 * than white space goes to *had_text, if that is not NULL. Fails if the input does not stop. */
bool pb_channel_drain(PbChannel *channel, double quiet_s, bool *had_text,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
