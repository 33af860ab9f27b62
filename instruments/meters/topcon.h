/* What Topcon's SR-3 and BM-7A have in common: OK or NO, then lines of data up to END. */
#pragma once

#include "instruments/driver/exchange.h"

typedef struct {
    int code;
    PbErrorCode kind;
    const char *words; /* cause and remedy */
} PbTopconError;

/* Sends a command that is answered by OK alone. */
bool pb_topcon_command(PbDevice *device, const char *command, double wait_s,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gets the line in step by a harmless command, and asks for the identity if the meter knows how. */
bool pb_topcon_start(PbDevice *device, const char *harmless,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The lines between a command's OK and END, as an array that owns them. `errors` ends in a code of
 * 0, and puts any Ennn among them in words. */
GPtrArray *pb_topcon_data(PbDevice *device, const PbTopconError *errors, const char *command,
                          double wait_s, GError **error);

/* Fails if the line holds an error code. */
bool pb_topcon_check_line(PbDevice *device, const PbTopconError *errors, const char *line,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The field_deg of a BM meter, whose field is chosen by hand: the n of its code Fn, or 0 for any.
 */
int pb_topcon_wanted_field(PbIni *ini, const char *section);

/* Records the field of a code such as "F4". Fails if it is not the wanted one. */
bool pb_topcon_check_field(PbDevice *device, int wanted, const char *code,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* From six lines, starting at `first`: Lv, X, Y, Z, x, y. Fails unless they agree. */
bool pb_topcon_light(PbDevice *device, const GPtrArray *lines, guint first, PbLight *light,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
