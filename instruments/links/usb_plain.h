/* Lines of text in 64-byte packets, as a CA-310 takes them. */
#pragma once

#include "instruments/links/usb_pipes.h"

/* Takes the pipes over. */
PbLink *pb_usb_plain_link(PbUsbPipes pipes);
