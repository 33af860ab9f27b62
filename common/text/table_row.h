#pragma once

#include <stddef.h>

typedef struct {
    unsigned line; /* where the row starts, from 1 */
    size_t count;  /* without the empty cells at its end, or an empty margin on the left */
    const char *const *cells; /* valid until the next row is read */
} PbRow;
