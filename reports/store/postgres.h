/* PostgreSQL behind sql.h. */
#pragma once

#include "reports/store/sql.h"

/* Takes `name` over, which is for messages. A failure is the store's fault. */
PbStore *pb_postgres_connect(char *name, const char *url);
