/* What makes two spellings of a serial one unit. */
#pragma once

/* The serial with its ASCII letters as capitals, and without invisible characters. Both schemas
 * compute the same as runs.serial_key, so this changes only with the store's format. The caller
 * frees it. */
char *pb_serial_key(const char *serial);

/* The same for any script: also other letters become capitals, and full-width forms plain ones. SQL
 * cannot do this, so it serves only to find the spelling that a store has. The caller frees it. */
char *pb_serial_plain_capitals(const char *serial);
