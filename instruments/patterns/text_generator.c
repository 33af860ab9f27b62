#include "instruments/patterns/text_generator.h"

#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "instruments/emulators/scene.h"

#include <string.h>

static const char COMMON_SECTION[] = "patterns";

static char *read_template(const PbDialog *dialog, PbIni *ini, const PbIniEntry *entry) {
    char *const command = pb_dialog_command(dialog, entry);
    if (command && !strstr(command, "{}"))
        pb_ini_fault(ini, entry, "%s needs {} where the stored number or name goes.", entry->key);
    return command;
}

static void read_stored(PbTextGenerator *generator, PbIni *ini, const PbIniEntry *entry) {
    g_autoptr(GString) key = g_string_new(entry->key);
    g_string_replace(key, "grey", "gray", 1);
    if (!g_regex_match_simple(
            "^(white|black|red|green|blue|gray(_\\d+|_bars|_window(_2)?)?|flicker|"
            "response(_\\d+_\\d+)?|timing_\\d+(\\.\\d+)?)$",
            key->str, 0, 0))
        pb_ini_fault(ini, entry,
                     "\"%s\" is no pattern. Write a name that `panelbench plan` shows, such as "
                     "white or gray_window, or timing_60 for the timing of 60 Hz.",
                     entry->key);
    g_hash_table_insert(generator->stored, g_strjoin("/", entry->section, key->str, NULL),
                        pb_ini_label(ini, entry));
}

void pb_text_generator_configure(PbDevice *device, PbIni *ini, const char *section) {
    PbTextGenerator *const generator = device->state;
    const PbDialog *const dialog = &generator->dialog;
    generator->show =
        read_template(dialog, ini, pb_ini_require(ini, section, "show", "PATTERN {}"));
    generator->timing = read_template(dialog, ini, pb_ini_get(ini, section, "timing", NULL));
    generator->video_on = pb_dialog_command(dialog, pb_ini_get(ini, section, "video_on", NULL));
    generator->video_off = pb_dialog_command(dialog, pb_ini_get(ini, section, "video_off", NULL));
    if (!generator->video_on != !generator->video_off)
        pb_ini_fault(ini, pb_ini_section(ini, section),
                     "give both video_on and video_off, or neither.");
    generator->reply = pb_expected_reply_read(pb_ini_get(ini, section, "reply", NULL));
    generator->only_hz =
        pb_ini_number(ini, pb_ini_get(ini, section, "refresh_hz", "60"), (PbRange){1, 500});
    generator->stored = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    pb_ini_section(ini, COMMON_SECTION);
    for (size_t i = 0; i < pb_ini_count(ini); i++) {
        const PbIniEntry *const entry = pb_ini_entry(ini, i);
        if (g_str_equal(entry->section, COMMON_SECTION) ||
            g_str_has_prefix(entry->section, "patterns_"))
            read_stored(generator, ini, pb_ini_get(ini, entry->section, entry->key, NULL));
    }
}

void pb_text_generator_reset(PbTextGenerator *generator) {
    g_clear_pointer(&generator->loaded, g_free);
}

void pb_text_generator_clear(PbTextGenerator *generator) {
    g_free(generator->show);
    g_free(generator->timing);
    g_free(generator->video_on);
    g_free(generator->video_off);
    pb_expected_reply_clear(&generator->reply);
    g_hash_table_unref(generator->stored);
    g_free(generator->section);
    g_free(generator->loaded);
}

/* This comes for each unit, so a timing that somebody changed between two is loaded again. */
static void choose_model(PbDevice *device, const char *name) {
    PbTextGenerator *const generator = device->state;
    g_autofree char *section = g_strjoin(" ", COMMON_SECTION, name, NULL);
    g_free(generator->section);
    generator->section = pb_text_fold(section);
    pb_text_generator_reset(generator);
}

static const char *look_up(const PbTextGenerator *generator, const char *key) {
    g_autofree char *own = g_strjoin("/", generator->section ? generator->section : "", key, NULL);
    g_autofree char *common = g_strjoin("/", COMMON_SECTION, key, NULL);
    const char *const found = g_hash_table_lookup(generator->stored, own);
    return found ? found : g_hash_table_lookup(generator->stored, common);
}

/* A full screen goes by its levels, whatever it is called. The caller frees the name. */
static char *name_of_solid(PbRgb rgb) {
    static const char *const CORNERS[] = {"black", "blue", "green", "", "red", "", "", "white"};
    const int *const level = rgb.level;
    if (level[0] % 255 == 0 && level[1] % 255 == 0 && level[2] % 255 == 0)
        return g_strdup(CORNERS[(4 * level[0] + 2 * level[1] + level[2]) / 255]);
    return level[0] == level[1] && level[1] == level[2] ? g_strdup_printf("gray_%d", level[0])
                                                        : g_strdup("");
}

static const char *stored_pattern(const PbTextGenerator *generator, const PbPattern *pattern) {
    static const char *const NAMES[] = {[PB_PATTERN_WINDOW] = "gray_window",
                                        [PB_PATTERN_SUBCHECKER] = "flicker",
                                        [PB_PATTERN_ALTERNATE] = "response",
                                        [PB_PATTERN_GRAY_BARS] = "gray_bars"};
    if (pattern->kind != PB_PATTERN_SOLID)
        return g_str_has_prefix(pattern->name, NAMES[pattern->kind])
                   ? look_up(generator, pattern->name)
                   : NULL;
    g_autofree char *name = name_of_solid(pattern->first);
    const char *const by_levels = look_up(generator, name);
    return by_levels || !g_str_equal(pattern->name, "gray") ? by_levels
                                                            : look_up(generator, "gray");
}

static const char *stored_timing(const PbTextGenerator *generator, double refresh_hz) {
    g_autofree char *key = g_strconcat("timing_", pb_short(refresh_hz).text, NULL);
    return look_up(generator, key);
}

static bool can_show(const PbDevice *device, const PbPattern *pattern) {
    const PbTextGenerator *const generator = device->state;
    return stored_pattern(generator, pattern) &&
           (generator->timing ? stored_timing(generator, pattern->refresh_hz) != NULL
                              : pattern->refresh_hz == generator->only_hz);
}

static bool tell(PbDevice *device, const char *template, const char *stored, GError **error) {
    const PbTextGenerator *const generator = device->state;
    g_autoptr(GString) command = g_string_new(template);
    g_string_replace(command, "{}", stored, 0);
    const bool may_refuse_unasked = !generator->reply.text && generator->dialog.refusal;
    return pb_dialog_tell(device, command->str, &generator->reply,
                          may_refuse_unasked ? PB_QUIET_S : 0, error);
}

static bool load_timing(PbDevice *device, double refresh_hz, GError **error) {
    PbTextGenerator *const generator = device->state;
    const char *const timing = stored_timing(generator, refresh_hz);
    if (!generator->timing || g_strcmp0(generator->loaded, timing) == 0)
        return true;
    pb_text_generator_reset(generator);
    if (!tell(device, generator->timing, timing, error))
        return false;
    generator->loaded = g_strdup(timing);
    g_autofree char *name = g_strconcat("timing_", pb_short(refresh_hz).text, NULL);
    pb_device_record(device, name, timing);
    return true;
}

static bool show(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error) {
    (void)pixels;
    const PbTextGenerator *const generator = device->state;
    if (!can_show(device, pattern))
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "the station file names no stored pattern for %s at %s Hz. Add it under "
                       "[patterns].",
                       pattern->name, pb_short(pattern->refresh_hz).text);
    const char *const stored = stored_pattern(generator, pattern);
    if (!load_timing(device, pattern->refresh_hz, error) ||
        !tell(device, generator->show, stored, error))
        return false;
    pb_device_record(device, pattern->name, stored);
    /* No emulator can know what a number stands for, so the simulated panel is told. */
    if (device->emulator)
        pb_scene_show(device->context->scene, pattern);
    return true;
}

static bool can_switch(const PbDevice *device) {
    return ((const PbTextGenerator *)device->state)->video_on != NULL;
}

static bool switch_video(PbDevice *device, bool on, GError **error) {
    const PbTextGenerator *const generator = device->state;
    return tell(device, on ? generator->video_on : generator->video_off, "", error);
}

const PbPatternOps PB_TEXT_GENERATOR_OPS = {.show = show,
                                            .can_switch = can_switch,
                                            .switch_video = switch_video,
                                            .can_show = can_show,
                                            .choose_model = choose_model};
