/* The settings of a CA meter: reading them from the station file, setting them and reading them
 * back. */
#pragma once

#include "instruments/meters/minolta.h"

typedef enum {
    PB_CA_SYNC_NTSC,
    PB_CA_SYNC_PAL,
    PB_CA_SYNC_EXTERNAL,
    PB_CA_SYNC_UNIVERSAL,
    PB_CA_SYNC_INTERNAL,
} PbCaSync;

enum { PB_CA_SPEED_AUTO = 2 };

/* A driver's state. */
typedef struct {
    PbCaSync sync;
    int speed;   /* 0 slow, 1 fast, 2 auto */
    int channel; /* -1 to leave it as it is */
    int probe;
    int mode;       /* as last confirmed; -1 if unknown */
    double sync_hz; /* the same; 0 if unknown */
    bool has_been_zeroed;
} PbCa;

/* How a model is given its internal sync. */
typedef struct {
    const char *command; /* the rate follows it */
    int decimals;
    PbRange rates_hz;
} PbCaInternalSync;

void pb_ca_configure(PbDevice *device, PbIni *ini, const char *section);

/* The probe, the channel, cd/m2, the sync, and the speed by the model's own number for it. Fails if
 * the meter reads back another setting than it was given. */
bool pb_ca_set_up(PbDevice *device, int speed_code, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_ca_zero(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* These send a command only if the meter is not that way already. At a rate that it cannot follow
 * it is put in universal sync, and the sample says so. */
bool pb_ca_enter_mode(PbDevice *device, const char *name, int mode,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_ca_follow_refresh(PbDevice *device, const PbCaInternalSync *sync, double refresh_hz,
                          PbMeterSample *sample, GError **error) G_GNUC_WARN_UNUSED_RESULT;
