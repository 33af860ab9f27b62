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

/* The same for a question that not every meter is known to answer: *data is then NULL. */
bool pb_ca_ask_if_known(PbDevice *device, const char *command, char **data,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Enters remote mode, whatever state the line is in. */
bool pb_ca_resynchronize(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Comes before each measurement. The meter answers in order, so a reading that follows the plain
 * OK of this command is a fresh one. */
bool pb_ca_fence(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

void pb_ca_stop(PbDevice *device);
