#include "instruments/scopes/scope_settings.h"

#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>

static const char KNOWN_MAKERS[] = "RIGOL|KEYSIGHT|AGILENT|TEKTRONIX";

bool pb_scope_start(PbDevice *device, const char *maker, const char *query, GError **error) {
    PbScope *const scope = device->state;
    if (!pb_scpi_identify(device, error))
        return false;
    scope->untold = 0;
    pb_device_record(device, "channel", pb_short(scope->channel).text);
    const char *const found = device->identity.maker;
    g_autofree char *kind = g_strdup_printf("a %s oscilloscope", device->driver->name);
    if (g_regex_match_simple(KNOWN_MAKERS, found, G_REGEX_CASELESS, 0) &&
        !g_regex_match_simple(maker, found, G_REGEX_CASELESS, 0))
        return pb_scpi_fail_kind(device, kind, error);
    return pb_scpi_check_kind(device, query, kind, error);
}

/* A word may come back in its long form or its short one, and a flag as a word or a digit. */
static bool agrees(const char *value, const char *answer) {
    const double number = pb_field_number(value);
    if (!isnan(number))
        return fabs(pb_field_number(answer) / number - 1) < 1e-3;
    return pb_scpi_flag(value) >= 0 ? pb_scpi_flag(answer) == pb_scpi_flag(value)
                                    : g_ascii_strncasecmp(answer, value, 3) == 0;
}

static bool apply_one(PbDevice *device, const PbScopeSetting *setting, unsigned bit,
                      GError **error) {
    PbScope *const scope = device->state;
    g_autoptr(GString) header = g_string_new(setting->header);
    g_string_replace(header, "{}", pb_short(scope->channel).text, 0);
    g_autofree char *query = g_strconcat(header->str, "?", NULL);
    g_autofree char *answer = NULL;
    if (!pb_scpi_send(device, error, "%s %s", header->str, setting->value))
        return false;
    if (setting->may_be_unknown
            ? !(scope->untold & bit) && !pb_scpi_ask_if_known(device, query, &answer, error)
            : !(answer = pb_scpi_query(device, query, 0, error)))
        return false;
    scope->untold |= answer ? 0 : bit;
    (answer ? pb_device_record : pb_device_record_unconfirmed)(device, setting->name,
                                                               setting->value);
    if (!answer || agrees(setting->value, answer))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(answer);
    return pb_fail(error, PB_ERROR_PROTOCOL,
                   "after \"%s %s\" it reads back %s, and a record would be wrong. Check that "
                   "setting on the oscilloscope, and channel and probe_ratio in the station file.",
                   header->str, setting->value, excerpt);
}

bool pb_scope_apply(PbDevice *device, const PbScopeSetting *settings, GError **error) {
    for (unsigned i = 0; settings[i].name; i++)
        if (!apply_one(device, &settings[i], 1U << i, error))
            return false;
    return true;
}

bool pb_scope_apply_usual(PbDevice *device, GError **error) {
    const PbNumberText ratio = pb_short(((const PbScope *)device->state)->probe_ratio);
    const PbScopeSetting settings[] = {{"acquisition", ":ACQ:TYPE", "NORM", false},
                                       {"probe_ratio", ":CHAN{}:PROB", ratio.text, false},
                                       {"invert", ":CHAN{}:INV", "OFF", false},
                                       {"coupling", ":CHAN{}:COUP", "DC", false},
                                       {0}};
    return pb_scope_apply(device, settings, error);
}
