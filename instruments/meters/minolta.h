/* What Konica Minolta's CA family has in common: replies of the form OKnn, OKnn,data and ERnn. */
#pragma once

#include "instruments/exchange.h"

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

typedef struct {
    int code;
    PbErrorCode kind;
    const char *cause, *remedy;
} PbCaError;

/* Errors that both generations share, ending in a code of 0. */
extern const PbCaError PB_CA_ERRORS[];

/* Fails with the error's words, from `own` (which may be NULL) or else from PB_CA_ERRORS. */
bool pb_ca_fail(const PbCaError *own, int code, const char *command, GError **error);

/* Puts a measurement's flags in words. Fails for the flag that says it is out of range. */
bool pb_ca_take_flags(int flags, PbMeterSample *sample, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sends a command that is answered by a plain OKnn. */
bool pb_ca_command(PbDevice *device, const PbCaError *errors, const char *command, double wait_s,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sends one that is answered with data, which the caller frees. */
char *pb_ca_query(PbDevice *device, const PbCaError *errors, const char *command, double wait_s,
                  int *flags, GError **error);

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

/* The keys of a station file that both generations take. */
typedef struct {
    PbCaSync sync;
    int speed;   /* 0 slow, 1 fast, 2 auto */
    int channel; /* -1 to leave it as it is */
    int probe;
} PbCaSettings;

PbCaSettings pb_ca_read_settings(PbIni *ini, const char *section);
