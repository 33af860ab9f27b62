/* The server's answers, turned into the store's fault. */
#pragma once

#include "reports/store/sql.h"

#include <libpq-fe.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PGresult, PQclear)

/* Whether there is no fault, in the result or before it. */
bool pb_postgres_check(PbStore *store, const PGresult *result);
