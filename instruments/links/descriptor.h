/* The part that serial ports, sockets and pipes have in common. */
#pragma once

#include "instruments/links/link.h"

typedef struct {
    PbLink link;
    int read_fd, write_fd; /* may be the same */
} PbDescriptorLink;

/* Takes the descriptors over and makes them non-blocking. `size` is that of a structure that starts
 * with a PbDescriptorLink; the rest of it is zeroed. */
PbDescriptorLink *pb_descriptor_link_new(size_t size, int read_fd, int write_fd, PbClock *clock);

/* The link's `close`, for a kind that sets its own. */
void pb_descriptor_link_close(PbLink *link);

/* Waits for poll() events. Fails with PB_ERROR_TIMEOUT or PB_ERROR_ABORTED. */
bool pb_descriptor_wait(int fd, short events, const PbClock *clock, int64_t deadline_us,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;
