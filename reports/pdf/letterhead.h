/* How reports look, whatever they are of. */
#pragma once

#include "common/text/text_file.h"

#include <stdbool.h>

/* Zero-initialised, plain A4. Its strings live as long as the program. */
typedef struct {
    bool is_letter;      /* else A4 */
    const char *company; /* may be NULL */
    const char *logo;    /* the path of a PNG; may be NULL */
} PbLetterhead;

extern const char *const PB_PAPER_NAMES[];

/* From [report] in the first there is of $PANELBENCH_SETTINGS, ~/.config/panelbench/settings.ini
 * and /etc/panelbench/settings.ini. Fails with PB_ERROR_INPUT. */
bool pb_letterhead_load(PbLetterhead *letterhead, const PbDecoding *decoding,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;
