/* What Konica Minolta's CA family has in common: replies of the form OKnn, OKnn,data and ERnn. */
#pragma once

#include "instruments/driver/exchange.h"

typedef struct {
    bool is_error;
    int code;         /* the error's number, or the sum of the flags */
    const char *data; /* into the line; NULL if there is none */
} PbCaReply;

/* False if the line has none of the three forms. */
bool pb_ca_parse_reply(const char *line, PbCaReply *reply);

/* The data of a CA-210's reply to MES, in xyLv or in FMA mode. *is_coarse is set for three digits.
 * False unless every field has its fixed width. */
bool pb_ca210_parse_light(const char *data, int probe, PbLight *light, bool *is_coarse);
bool pb_ca210_parse_fma(const char *data, int probe, double *percent);

/* Puts a measurement's flags on the sample. None of them makes its figures invalid. */
void pb_ca_take_flags(int flags, PbMeterSample *sample);

/* Sends a command that is answered by a plain OKnn. */
bool pb_ca_command(PbDevice *device, const char *command, double wait_s,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_ca_set(PbDevice *device, const char *name, int value,
               GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sends one that is answered with data, which the caller frees. */
char *pb_ca_query(PbDevice *device, const char *command, double wait_s, int *flags, GError **error);

/* Enters remote mode, whatever state the line is in. */
bool pb_ca_resynchronize(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Comes before each measurement. The meter answers in order, so a reading that follows the plain
 * OK of this command is a fresh one. */
bool pb_ca_fence(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

void pb_ca_stop(PbDevice *device);

typedef enum {
    PB_CA_SYNC_NTSC,
    PB_CA_SYNC_PAL,
    PB_CA_SYNC_EXTERNAL,
    PB_CA_SYNC_UNIVERSAL,
    PB_CA_SYNC_INTERNAL,
} PbCaSync;

/* A driver's state. */
typedef struct {
    PbCaSync sync;
    int speed;   /* 0 slow, 1 fast, 2 auto */
    int channel; /* -1 to leave it as it is */
    int probe;
    int mode;       /* as last confirmed; -1 if unknown */
    double sync_hz; /* the same; 0 if unknown */
} PbCa;

void pb_ca_configure(PbDevice *device, PbIni *ini, const char *section);

/* The probe, the channel, cd/m2 and the sync. */
bool pb_ca_set_up(PbDevice *device, PbCa *meter, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_ca_zero(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* These send a command only if the meter is not that way already. `internal` is the start of the
 * command for internal sync. */
bool pb_ca_enter_mode(PbDevice *device, PbCa *meter, const char *name, int mode,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_ca_follow_refresh(PbDevice *device, PbCa *meter, const char *internal, int decimals,
                          double refresh_hz, GError **error) G_GNUC_WARN_UNUSED_RESULT;
