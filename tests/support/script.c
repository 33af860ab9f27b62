#include "tests/support/script.h"

#include "instruments/connection.h"
#include "instruments/emulators/scene.h"
#include "instruments/roles.h"
#include "tests/support/fixtures.h"

#include <string.h>

typedef struct {
    PbLink link;
    Script *script;
    size_t answered; /* bytes of what was sent */
} ScriptLink;

static bool take(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                 GError **error) {
    ScriptLink *self = (ScriptLink *)link;
    Script *script = self->script;
    g_string_append_len(script->sent, bytes, (gssize)size);
    g_autofree char *command = g_strstrip(g_strdup(script->sent->str + self->answered));
    g_autoptr(GBytes) first = g_hash_table_lookup(script->first_replies, command);
    GBytes *reply = first ? g_bytes_ref(first) : g_hash_table_lookup(script->replies, command);
    g_hash_table_remove(script->first_replies, command);
    if (!reply && !strchr("\r\n", bytes[size - 1]))
        return true;
    self->answered = script->sent->len;
    reply = reply || !*command ? reply : g_hash_table_lookup(script->replies, "*");
    if (reply)
        g_string_append_len(script->pending, g_bytes_get_data(reply, NULL),
                            (gssize)g_bytes_get_size(reply));
    return true;
}

static bool give(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    Script *script = ((ScriptLink *)link)->script;
    size_t size = MIN(script->pending->len, script->fragment ? script->fragment : G_MAXSIZE);
    if (size == 0) {
        pb_clock_sleep_until(link->clock, deadline_us);
        return pb_link_timed_out(error);
    }
    pb_clock_sleep_s(link->clock, script->fragment_s);
    g_string_append_len(into, script->pending->str, (gssize)size);
    g_string_erase(script->pending, 0, (gssize)size);
    return true;
}

static void drop(PbLink *link) {
    g_free(link);
}

static PbLink *replace(PbLink *link, const PbDevice *device, void *data) {
    Script *script = data;
    ScriptLink *self = g_new(ScriptLink, 1);
    *self = (ScriptLink){{take, give, drop, link->clock}, script, script->sent->len};
    link->close(link);
    return &self->link;
}

void script_reply_bytes(Script *script, const char *command, const void *reply, size_t size) {
    g_hash_table_insert(script->replies, g_strdup(command), g_bytes_new(reply, size));
}

void script_reply(Script *script, const char *command, const char *reply) {
    script_reply_bytes(script, command, reply, strlen(reply));
}

void script_reply_once(Script *script, const char *command, const char *reply) {
    g_hash_table_insert(script->first_replies, g_strdup(command),
                        g_bytes_new(reply, strlen(reply)));
}

const char *setting_of(const PbDevice *device, const char *name) {
    const char *value = json_string_value(json_object_get(device->settings, name));
    return value ? value : "";
}

Script *script_new(PbRole role, const char *driver, const char *settings, ...) {
    Script *script = g_new(Script, 1);
    *script = (Script){.context = {.clock.is_virtual = true,
                                   .scene = pb_scene_new(),
                                   .wrap_link = replace,
                                   .wrap_data = script},
                       .replies = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                        (GDestroyNotify)g_bytes_unref),
                       .first_replies = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                              (GDestroyNotify)g_bytes_unref),
                       .sent = g_string_new(NULL),
                       .pending = g_string_new(NULL)};
    va_list pairs;
    va_start(pairs, settings);
    for (const char *command; (command = va_arg(pairs, const char *));)
        script_reply(script, command, va_arg(pairs, const char *));
    va_end(pairs);
    g_autofree char *text = g_strdup_printf("[%s]\ndriver = %s\naddress = sim\n%s",
                                            PB_ROLE_NAMES[role], driver, settings);
    g_autoptr(GBytes) bytes = bytes_of(text);
    GError *error = NULL;
    g_autoptr(PbIni) ini = pb_ini_parse("s.ini", bytes, NULL);
    script->device = pb_device_new(ini, role, NULL, &script->context);
    if (!pb_ini_finish(ini, &error))
        g_error("%s", error->message);
    return script;
}

void script_free(Script *script) {
    pb_device_free(script->device);
    pb_scene_free(script->context.scene);
    g_hash_table_unref(script->replies);
    g_hash_table_unref(script->first_replies);
    g_string_free(script->sent, TRUE);
    g_string_free(script->pending, TRUE);
    g_free(script);
}

bool script_read(Script *script, PbReadKind kind, PbMeterSample *sample, GError **error) {
    return pb_device_open(script->device, error) &&
           pb_meter_read(script->device, kind, 60, sample, error);
}
