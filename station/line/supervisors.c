#include "station/line/supervisors.h"

#include "common/clock.h"
#include "common/error.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

enum { SHORTEST_PIN = 4, LONGEST_PIN = 64, MOST_WRONG_TRIES = 5, LOCKED_MIN = 15 };

bool pb_supervisor_set(PbStore *store, const char *name, const char *pin, PbAuthor author,
                       GError **error) {
    const long length = g_utf8_validate(pin, -1, NULL) ? g_utf8_strlen(pin, -1) : 0;
    if (length < SHORTEST_PIN || length > LONGEST_PIN)
        return pb_fail(error, PB_ERROR_INPUT, "a PIN has %d to %d characters. Choose another.",
                       SHORTEST_PIN, LONGEST_PIN);
    char hash[crypto_pwhash_STRBYTES];
    if (sodium_init() < 0 ||
        crypto_pwhash_str(hash, pin, strlen(pin), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                          crypto_pwhash_MEMLIMIT_INTERACTIVE) != 0)
        return pb_fail(error, PB_ERROR_STORE,
                       "the PIN could not be hashed. Check that 64 MiB of memory are free.");
    return pb_store_set_supervisor(store, name, hash, author, error);
}

double pb_supervisor_locked_s(const PbSupervisor *supervisor) {
    return supervisor->wrong_tries >= MOST_WRONG_TRIES && supervisor->last_wrong
               ? fmax(60 * LOCKED_MIN - pb_utc_seconds_since(supervisor->last_wrong), 0)
               : 0;
}

/* The try is counted as wrong first, so that ending the program in between gains nothing. */
static bool check_pin(PbStore *store, const PbSupervisor *supervisor, const char *pin,
                      GError **error) {
    const double locked_s = pb_supervisor_locked_s(supervisor);
    if (locked_s > 0)
        return pb_fail(error, PB_ERROR_NO_ACCESS,
                       "%s is locked out for %.0f more min, after %d wrong PINs. Wait, or call "
                       "another supervisor.",
                       supervisor->name, ceil(locked_s / 60), supervisor->wrong_tries);
    if (!pb_store_count_pin_try(store, supervisor->name, false, error))
        return false;
    if (sodium_init() >= 0 && crypto_pwhash_str_verify(supervisor->pin_hash, pin, strlen(pin)) == 0)
        return pb_store_count_pin_try(store, supervisor->name, true, error);
    const int tries_left = MOST_WRONG_TRIES - supervisor->wrong_tries - 1;
    if (tries_left > 0)
        return pb_fail(error, PB_ERROR_NO_ACCESS, "that is not the PIN of %s. Tries left: %d.",
                       supervisor->name, tries_left);
    return pb_store_log_change(store, "locked out by wrong PINs", supervisor->name, (PbAuthor){0},
                               error) &&
           pb_fail(error, PB_ERROR_NO_ACCESS,
                   "that is not the PIN of %s, who is now locked out for %d min. Wait, or call "
                   "another supervisor.",
                   supervisor->name, LOCKED_MIN);
}

char *pb_supervisor_verify(PbStore *store, const char *name, const char *pin, GError **error) {
    if (!name || !pin) {
        g_set_error(error, PB_ERROR, PB_ERROR_NO_ACCESS,
                    "only a supervisor may allow this. Give the supervisor's name and PIN.");
        return NULL;
    }
    g_autoptr(GArray) found = pb_store_supervisors(store, name, error);
    if (found && found->len == 0)
        g_set_error(error, PB_ERROR, PB_ERROR_NO_ACCESS,
                    "there is no supervisor of that name. See panelbench supervisor list.");
    if (!found || found->len == 0)
        return NULL;
    const PbSupervisor *const supervisor = &g_array_index(found, PbSupervisor, 0);
    return check_pin(store, supervisor, pin, error) ? g_strdup(supervisor->name) : NULL;
}
