/* Bringing a USBTMC device back after a reply that never came, by the requests of USBTMC 1.0. */
#pragma once

#include "instruments/links/usb_pipes.h"

/* Aborts the Bulk-IN transfer with that tag, unless it is 0, empties the device's buffers and
 * clears the halt of both endpoints. Blocks for a few seconds at most. A step that the device
 * refuses is passed over: the next exchange shows whether it is back. */
void pb_usb_tmc_clear(PbUsbPipes *pipes, guint8 open_tag);
