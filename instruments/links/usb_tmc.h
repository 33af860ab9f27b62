/* USBTMC: each message has a 12-byte header, and a reply comes only when it is asked for. */
#pragma once

#include "instruments/links/usb_pipes.h"

/* Takes the pipes over. */
PbLink *pb_usb_tmc_link(PbUsbPipes pipes);
