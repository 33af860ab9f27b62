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

/* For a query that this instrument may not know, and then leaves unanswered. *answer is NULL in
 * that case, and the line is in step again. The caller frees it. */
bool pb_scpi_ask_if_known(PbDevice *device, const char *query, char **answer,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails unless it answers a query that any instrument of its kind knows. `kind` is such as "a power
 * supply". */
bool pb_scpi_check_kind(PbDevice *device, const char *query, const char *kind,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails with the message that the instrument at this address is not of that kind. */
bool pb_scpi_fail_kind(const PbDevice *device, const char *kind, GError **error);

/* 1 for "1" or "ON", 0 for "0" or "OFF", and -1 for anything else. */
int pb_scpi_flag(const char *text);

/* Appends the bytes of a block of definite length. The time-out starts anew as they arrive. */
bool pb_scpi_block(PbDevice *device, const char *query, GByteArray *into,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gets the line in step by *IDN?, and takes the identity from it. */
bool pb_scpi_identify(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Ends a series of queries. One number looks like another, so only when *IDN? gets its own answer
 * is it sure that each of them did. */
bool pb_scpi_confirm(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
