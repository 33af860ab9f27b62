-- The second format: a unit's standing, amendments, and more of the line's state.

-- As pb_serial_key() has it. Most serials are ASCII, and take the short way.
ALTER TABLE runs ADD COLUMN serial_key TEXT GENERATED ALWAYS AS (upper(
    CASE WHEN length(serial) = length(CAST(serial AS BLOB)) THEN serial ELSE
    replace(replace(replace(replace(replace(replace(replace(
    replace(replace(replace(replace(replace(replace(serial,
    char(160), ''), char(173), ''), char(8203), ''), char(8204), ''),
    char(8205), ''), char(8206), ''), char(8207), ''), char(8234), ''),
    char(8236), ''), char(8239), ''), char(8288), ''), char(12288), ''),
    char(65279), '')
    END)) VIRTUAL;
CREATE INDEX runs_by_unit ON runs (serial_key);
CREATE INDEX runs_by_model_file ON runs (model_digest, simulated);

-- The unit's, once the run had ended. NULL in runs of format 1, and in those not of production.
ALTER TABLE runs ADD COLUMN standing TEXT;
ALTER TABLE runs ADD COLUMN open_failures TEXT;

ALTER TABLE items ADD COLUMN at_most INTEGER NOT NULL DEFAULT 0;
ALTER TABLE items ADD COLUMN uncertainty REAL;

-- A table of records that travel starts with seq and id, and is listed in transfer.c.
CREATE TABLE amendments (
    seq      INTEGER PRIMARY KEY AUTOINCREMENT,
    id       TEXT NOT NULL UNIQUE,
    tick     INTEGER NOT NULL,
    kind     TEXT NOT NULL,
    run_id   TEXT NOT NULL,
    lot      TEXT,
    made     TEXT NOT NULL,
    operator TEXT NOT NULL,
    account  TEXT,
    reason   TEXT NOT NULL
);
CREATE INDEX amendments_by_run ON amendments (run_id);
CREATE INDEX amendments_by_lot ON amendments (lot);
CREATE TRIGGER amendments_are_final BEFORE UPDATE ON amendments
BEGIN SELECT RAISE(ABORT, 'a stored amendment never changes'); END;
CREATE TRIGGER amendments_are_kept BEFORE DELETE ON amendments
BEGIN SELECT RAISE(ABORT, 'a stored amendment never changes'); END;

-- The tick that takes the place of a run's own, where a wrong clock spoiled that.
CREATE TABLE corrected_ticks (
    run_id TEXT PRIMARY KEY,
    tick   INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX corrected_ticks_in_order ON corrected_ticks (tick);

-- For each table of records that travel, the last seq that a plant has.
CREATE TABLE synced_records (
    plant TEXT NOT NULL,
    name  TEXT NOT NULL,
    last  INTEGER NOT NULL,
    PRIMARY KEY (plant, name)
) WITHOUT ROWID;

CREATE TABLE archived (
    made  TEXT NOT NULL,
    file  TEXT NOT NULL,
    lot   TEXT,
    units INTEGER NOT NULL
);

-- The line's state, which stays on its bench.
ALTER TABLE rack ADD COLUMN clock TEXT;

CREATE TABLE supervisors (
    name        TEXT PRIMARY KEY COLLATE NOCASE,
    pin_hash    TEXT NOT NULL,
    wrong_tries INTEGER NOT NULL DEFAULT 0,
    last_wrong  TEXT
) WITHOUT ROWID;

CREATE TABLE station_names (
    file       TEXT NOT NULL,
    name       TEXT NOT NULL,
    is_current INTEGER NOT NULL,
    PRIMARY KEY (file, name)
) WITHOUT ROWID;

CREATE TABLE outbox_tries (
    run   INTEGER PRIMARY KEY,
    tried TEXT NOT NULL,
    hung  INTEGER NOT NULL,
    error TEXT NOT NULL
);

CREATE TABLE jobs (station TEXT PRIMARY KEY, job TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE line_log (
    seq      INTEGER PRIMARY KEY,
    made     TEXT NOT NULL,
    action   TEXT NOT NULL,
    subject  TEXT NOT NULL,
    operator TEXT,
    account  TEXT,
    reason   TEXT
);
