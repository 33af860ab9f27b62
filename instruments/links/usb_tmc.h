/* USBTMC: each message has a 12-byte header, and a reply comes only when it is asked for. */
#pragma once

#include "instruments/links/usb_pipes.h"

/* Takes the pipes over. A reply is asked for after a message with a "?" in it, or one of `queries`.
 * That list ends in NULL, must outlive the link, and may be NULL. */
PbLink *pb_usb_tmc_link(PbUsbPipes pipes, const char *const *queries);
