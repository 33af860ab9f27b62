/* SCPI, for oscilloscopes and power supplies. */
#pragma once

#include "instruments/driver/exchange.h"

/* A command that has no answer. */
bool pb_scpi_send(PbDevice *device, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4) G_GNUC_WARN_UNUSED_RESULT;

/* The answer to a query, which the caller frees. `extra_s` comes on top of the time-out. */
char *pb_scpi_query(PbDevice *device, const char *query, double extra_s, GError **error);
bool pb_scpi_number(PbDevice *device, const char *query, double *value,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Appends the bytes of a block of definite length. */
bool pb_scpi_block(PbDevice *device, const char *query, GByteArray *into,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gets the line in step by *IDN?, and takes the identity from it. */
bool pb_scpi_identify(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Ends a series of queries. One number looks like another, so only when *IDN? gets its own answer
 * is it sure that each of them did. */
bool pb_scpi_confirm(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
