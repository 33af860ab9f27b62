/* USB devices through libusb: a Konica Minolta's plain bulk pipes, and USBTMC. */
#pragma once

#include "instruments/links/link.h"

typedef struct {
    unsigned vendor, product;
    int bus, address;
    bool is_tmc;
    bool is_accessible;
    char name[128]; /* its maker's and its own strings, if it could be opened */
} PbUsbDevice;

/* An array of PbUsbDevice, without hubs. Nothing is sent but requests for those strings. */
GArray *pb_usb_list(void);

size_t pb_usb_count(unsigned vendor, unsigned product);

typedef struct {
    unsigned vendor, product;
    bool insists_on_tmc;
    const char *const *queries; /* as for pb_usb_tmc_link() */
} PbUsbTarget;

/* The n-th device with those ids. It is spoken to by USBTMC if it has such an interface. Fails with
 * PB_ERROR_GONE, PB_ERROR_NO_ACCESS or PB_ERROR_BUSY. */
PbLink *pb_usb_open(const PbUsbTarget *target, size_t index, PbClock *clock, GError **error);
