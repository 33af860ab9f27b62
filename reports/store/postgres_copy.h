/* SQLite's rows in the binary form of COPY, which keeps every bit and spares both ends the digits.
 */
#pragma once

#include "reports/store/sql.h"

/* The backend's `load`. */
void pb_postgres_load(PbStore *store, const char *table, PbRows *rows);
