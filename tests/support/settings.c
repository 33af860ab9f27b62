#include "tests/support/settings.h"

#include <glib.h>

const char *settings_for(const char *driver) {
    if (g_str_equal(driver, "text"))
        return PR655_SETTINGS;
    return g_str_equal(driver, "grbl") ? GRBL_SETTINGS : "";
}
