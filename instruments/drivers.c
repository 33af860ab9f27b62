#include "instruments/drivers.h"

#include "common/text/text.h"

#define DRIVERS(X) \
    X(CA210) \
    X(CA410) \
    X(CS1000) \
    X(SR3) \
    X(BM7) \
    X(BM5) X(TEXT) X(RIGOL) X(KEYSIGHT) X(TEKTRONIX) X(SDL) X(GRBL) X(SCPI) X(COMMAND) X(MANUAL)

#define DECLARE(NAME) extern const PbDriver PB_##NAME##_DRIVER;
#define POINT_TO(NAME) &PB_##NAME##_DRIVER,

DRIVERS(DECLARE)

const PbDriver *const PB_DRIVERS[] = {DRIVERS(POINT_TO) NULL};

bool pb_driver_has_role(const PbDriver *driver, PbRole role) {
    const void *const by_role[] = {
        [PB_ROLE_METER] = driver->meter,       [PB_ROLE_SECOND_METER] = driver->meter,
        [PB_ROLE_WAVEFORM] = driver->waveform, [PB_ROLE_PATTERN] = driver->pattern,
        [PB_ROLE_STAGE] = driver->stage,       [PB_ROLE_GONIOMETER] = driver->goniometer,
        [PB_ROLE_SUPPLY] = driver->supply,     [PB_ROLE_COUNT] = driver->emulator,
    };
    return by_role[role] != NULL;
}

const PbDriver *pb_driver_find(const char *name, PbRole role, GError **error) {
    g_autofree char *folded = pb_text_fold(name);
    g_autoptr(GString) plain = g_string_new(folded);
    g_string_replace(plain, "_", "", 0); /* CA-210 is ca210 */
    const char *names[G_N_ELEMENTS(PB_DRIVERS)] = {NULL};
    size_t count = 0;
    for (const PbDriver *const *driver = PB_DRIVERS; *driver; driver++) {
        if (!pb_driver_has_role(*driver, role))
            continue;
        if (g_str_equal((*driver)->name, plain->str))
            return *driver;
        names[count++] = (*driver)->name;
    }
    g_autofree char *excerpt = pb_text_excerpt(name);
    g_autofree char *hint = pb_text_suggest(name, names);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT, "there is no %s%s \"%s\". %s",
                role < PB_ROLE_COUNT ? PB_ROLE_NAMES[role] : "emulator",
                role < PB_ROLE_COUNT ? " driver" : "", excerpt, hint);
    return NULL;
}
