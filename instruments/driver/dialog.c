#include "instruments/driver/dialog.h"

#include "common/text/ini_value.h"
#include "common/text/text.h"

#include <string.h>

enum { MAX_REPLY_BYTES = 4096 };

/* Manuals give control characters in hexadecimal, and g_strcompress() knows only octal. */
static void turn_hex_into_octal(char *text) {
    for (char *at = text; (at = strchr(at, '\\')) && at[1]; at += 2) {
        if (at[1] != 'x' || !g_ascii_isxdigit(at[2]) || !g_ascii_isxdigit(at[3]))
            continue;
        const int byte = 16 * g_ascii_xdigit_value(at[2]) + g_ascii_xdigit_value(at[3]);
        at[1] = (char)('0' + byte / 64);
        at[2] = (char)('0' + byte / 8 % 8);
        at[3] = (char)('0' + byte % 8);
    }
}

char *pb_dialog_command(const PbDialog *dialog, const PbIniEntry *entry) {
    g_autofree char *text = pb_ini_text(entry);
    if (!text)
        return NULL;
    const bool is_bare = g_str_has_suffix(text, "\\c");
    size_t length = strlen(text) - (is_bare ? 2 : 0);
    while (length > 0 && text[length - 1] == '\\')
        length--;
    text[length] = '\0';
    turn_hex_into_octal(text);
    g_autofree char *plain = g_strcompress(text);
    return g_strconcat(plain, is_bare ? "" : dialog->line_end, NULL);
}

PbExpectedReply pb_expected_reply_read(const PbIniEntry *entry) {
    char *const text = pb_ini_text(entry);
    return (PbExpectedReply){
        text, text ? g_regex_new(text, G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL) : NULL};
}

void pb_expected_reply_clear(PbExpectedReply *reply) {
    g_free(reply->text);
    g_clear_pointer(&reply->pattern, g_regex_unref);
}

void pb_dialog_add_query(PbDevice *device, const char *command) {
    GPtrArray *const queries = ((PbDialog *)device->state)->queries;
    if (command)
        g_ptr_array_add(queries, (char *)command);
    device->address.queries = (const char *const *)queries->pdata;
}

void pb_dialog_configure(PbDevice *device, PbIni *ini, const char *section) {
    static const char *const LINE_ENDS[] = {"\r", "\n", "\r\n", ""};
    PbDialog *const dialog = device->state;
    dialog->queries = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    dialog->line_end =
        LINE_ENDS[pb_ini_choice(ini, pb_ini_get(ini, section, "line_end", "cr"),
                                (const char *const[]){"cr", "lf", "crlf", "none", NULL})];
    for (int i = 0; i < PB_MAX_START_COMMANDS; i++) {
        g_autofree char *key = g_strdup_printf("start_%d", i + 1);
        g_autofree char *reply_key = g_strconcat(key, "_reply", NULL);
        dialog->start[i] = pb_dialog_command(dialog, pb_ini_get(ini, section, key, NULL));
        dialog->start_replies[i] =
            pb_expected_reply_read(pb_ini_get(ini, section, reply_key, NULL));
        if (dialog->start_replies[i].text)
            pb_dialog_add_query(device, dialog->start[i]);
    }
    dialog->stop = pb_dialog_command(dialog, pb_ini_get(ini, section, "stop", NULL));
    dialog->refusal = pb_ini_regex(ini, pb_ini_get(ini, section, "error", NULL));
    dialog->gap_s =
        pb_ini_number(ini, pb_ini_get(ini, section, "character_gap_ms", "0"), (PbRange){0, 999}) /
        1000;
}

void pb_dialog_clear(PbDialog *dialog) {
    for (size_t i = 0; i < PB_MAX_START_COMMANDS; i++) {
        g_free(dialog->start[i]);
        pb_expected_reply_clear(&dialog->start_replies[i]);
    }
    g_free(dialog->stop);
    g_clear_pointer(&dialog->refusal, g_regex_unref);
    g_ptr_array_unref(dialog->queries);
}

bool pb_dialog_send(PbExchange *exchange, PbDevice *device, const char *command, GError **error) {
    return pb_exchange_drain(device, 0, error) &&
           pb_exchange_start_raw(exchange, device, command,
                                 ((const PbDialog *)device->state)->gap_s, device->timeout_s,
                                 error);
}

bool pb_dialog_check_line(const PbExchange *exchange, const char *line, GError **error) {
    const GRegex *const refusal = ((const PbDialog *)exchange->device->state)->refusal;
    if (!refusal || !g_utf8_validate(line, -1, NULL) || !g_regex_match(refusal, line, 0, NULL))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(line);
    g_autofree char *question = pb_text_excerpt(exchange->question);
    return pb_fail(error, PB_ERROR_INSTRUMENT,
                   "it reports an error: \"%s\" after %s. Look it up in the instrument's manual.",
                   excerpt, question);
}

/* Of the whole lines that have come so far. */
static bool check_pending(const PbExchange *exchange, GError **error) {
    g_auto(GStrv) lines = g_strsplit_set(exchange->device->channel->pending->str, "\r\n", -1);
    for (char **line = lines; line[0] && line[1]; line++)
        if (*g_strstrip(*line) && !pb_dialog_check_line(exchange, *line, error))
            return false;
    return true;
}

static bool has_come(const PbExpectedReply *reply, const char *received) {
    return strstr(received, reply->text) ||
           (reply->pattern && *received && g_regex_match(reply->pattern, received, 0, NULL));
}

static bool await_reply(const PbExchange *exchange, const PbExpectedReply *reply, GError **error) {
    PbChannel *const channel = exchange->device->channel;
    g_autoptr(GError) fault = NULL;
    while (check_pending(exchange, error)) {
        if (has_come(reply, channel->pending->str))
            return true;
        if (channel->pending->len > MAX_REPLY_BYTES ||
            !pb_channel_await(channel, channel->pending->len + 1, exchange->deadline_us, &fault))
            return fault && (channel->pending->len == 0 || fault->code != PB_ERROR_TIMEOUT)
                       ? pb_exchange_pass_on(exchange, &fault, error)
                       : pb_exchange_nonsense(exchange, channel->pending->str, error);
    }
    return false;
}

/* What comes within `quiet_s`, expected or not, may be a refusal. */
static bool listen_for(const PbExchange *exchange, double quiet_s, GError **error) {
    PbDevice *const device = exchange->device;
    const bool is_full G_GNUC_UNUSED =
        pb_channel_await(device->channel, MAX_REPLY_BYTES,
                         pb_clock_deadline_us(&device->context->clock, quiet_s), NULL);
    const bool had_text = device->channel->pending->len > 0;
    return check_pending(exchange, error) && pb_exchange_drain(device, had_text * quiet_s, error);
}

bool pb_dialog_tell(PbDevice *device, const char *command, const PbExpectedReply *reply,
                    double quiet_s, GError **error) {
    PbExchange exchange;
    return pb_dialog_send(&exchange, device, command, error) &&
           (!reply->text || await_reply(&exchange, reply, error)) &&
           listen_for(&exchange, quiet_s, error);
}

bool pb_dialog_start(PbDevice *device, GError **error) {
    const PbDialog *const dialog = device->state;
    if (device->is_recovering && !pb_exchange_outwait(device, error))
        return false;
    for (int i = 0; i < PB_MAX_START_COMMANDS; i++) {
        if (!dialog->start[i])
            continue;
        if (!pb_dialog_tell(device, dialog->start[i], &dialog->start_replies[i], 3 * PB_QUIET_S,
                            error))
            return false;
        g_autofree char *key = g_strdup_printf("start_%d", i + 1);
        g_autofree char *command = pb_text_excerpt(dialog->start[i]);
        (dialog->start_replies[i].text ? pb_device_record : pb_device_record_unconfirmed)(
            device, key, g_strstrip(command));
    }
    return true;
}

void pb_dialog_stop(PbDevice *device) {
    const PbDialog *const dialog = device->state;
    PbExchange exchange;
    const bool is_sent G_GNUC_UNUSED =
        dialog->stop && pb_exchange_start_raw(&exchange, device, dialog->stop, dialog->gap_s,
                                              pb_exchange_parting_s(device), NULL);
}
