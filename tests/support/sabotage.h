/* One fault on the wire, at one of a bench's exchanges. */
#pragma once

#include "instruments/driver/device.h"

typedef enum {
    LATE,
    LOST,
    CUT_SHORT,
    DOUBLED,
    ECHOED_LATER, /* the second copy comes after the next question */
    GARBLED,
    ENDLESS,
    ERROR_CODE,
    REPLUGGED,
    GONE,
    FAULT_COUNT,
} Fault;
extern const char *const FAULT_NAMES[];

typedef struct {
    Fault fault;
    unsigned roles; /* whose exchanges count, a bit each */
    int at;         /* the number of the reply to spoil, from 0; negative for none */
    int replies;    /* so far */
    const PbDevice *victim;
} Sabotage;

/* For PbDeviceContext' `wrap_link`, with a Sabotage as its data. Only for emulators inside the
 * program, on a virtual clock. */
PbLink *sabotage_link(PbLink *link, const PbDevice *device, void *data);
