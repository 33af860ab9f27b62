/* What the `text` driver does in every role: an instrument whose commands and answers are written
 * in the station file. */
#pragma once

#include "instruments/driver/exchange.h"

enum { PB_MAX_START_COMMANDS = 9 };

/* An answer that is waited for, and need have no line end. Both are NULL if none is. */
typedef struct {
    char *text;
    GRegex *pattern; /* NULL if the text is no regular expression */
} PbExpectedReply;

/* The first member of the driver's state. Commands that are not given are NULL. */
typedef struct {
    const char *line_end;
    char *start[PB_MAX_START_COMMANDS], *stop;
    PbExpectedReply start_replies[PB_MAX_START_COMMANDS];
    GRegex *refusal;
    double gap_s;
    GPtrArray *queries; /* the commands above and the role's own that get an answer, and NULL */
} PbDialog;

void pb_dialog_configure(PbDevice *device, PbIni *ini, const char *section);
void pb_dialog_clear(PbDialog *dialog);

/* An entry with its escapes worked out, and with the line end unless it ends in \c. NULL for no
 * entry. The caller frees it. */
char *pb_dialog_command(const PbDialog *dialog, const PbIniEntry *entry);

/* Tells the link that a command gets an answer, which USBTMC must know. It must outlive the
 * device's links. */
void pb_dialog_add_query(PbDevice *device, const char *command);

PbExpectedReply pb_expected_reply_read(const PbIniEntry *entry);
void pb_expected_reply_clear(PbExpectedReply *reply);

bool pb_dialog_start(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
void pb_dialog_stop(PbDevice *device);

bool pb_dialog_send(PbExchange *exchange, PbDevice *device, const char *command,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sends a command and waits for its reply, if it has one, and then for `quiet_s` of silence. */
bool pb_dialog_tell(PbDevice *device, const char *command, const PbExpectedReply *reply,
                    double quiet_s, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails with PB_ERROR_INSTRUMENT if a line is one that the key `error` describes. */
bool pb_dialog_check_line(const PbExchange *exchange, const char *line,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;
