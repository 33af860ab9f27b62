-- The plant's first format: the tables of results of bench-1.sql, in PostgreSQL's types. There are no
-- foreign keys, so that the tables can be partitioned; a run and its parts arrive in one transaction.

CREATE TABLE models (
    digest   text COLLATE "C" PRIMARY KEY,
    name     text NOT NULL,
    revision text NOT NULL,
    text     text NOT NULL
);

CREATE SEQUENCE run_numbers;

CREATE TABLE runs (
    seq          bigint PRIMARY KEY,
    id           text COLLATE "C" NOT NULL UNIQUE,
    tick         bigint NOT NULL,
    serial       text COLLATE "C" NOT NULL,
    lot          text COLLATE "C",
    operator     text,
    station      text,
    model        text COLLATE "C" NOT NULL,
    revision     text NOT NULL,
    model_digest text NOT NULL,
    plan         text NOT NULL,
    procedures   integer NOT NULL,
    partial      smallint NOT NULL,
    simulated    smallint NOT NULL,
    purpose      text NOT NULL,
    attempt      integer NOT NULL,
    started      text COLLATE "C" NOT NULL,
    version      text NOT NULL,
    owner        text,
    finished     text COLLATE "C",
    verdict      text NOT NULL,
    error        text,
    warnings     text,
    details      text
);
CREATE INDEX runs_by_serial ON runs (serial);
CREATE INDEX runs_by_lot ON runs (lot);
CREATE INDEX runs_by_time ON runs (started);

CREATE TABLE items (
    run        bigint NOT NULL,
    number     integer NOT NULL,
    name       text NOT NULL,
    value      double precision,
    verdict    text NOT NULL,
    decimals   smallint NOT NULL,
    unit       text NOT NULL,
    min        double precision,
    typ        double precision,
    max        double precision,
    guard_band double precision NOT NULL,
    estimate   smallint NOT NULL,
    at_least   smallint NOT NULL,
    method     text,
    remark     text,
    note       text,
    PRIMARY KEY (run, number)
);

CREATE TABLE readings (
    run        bigint NOT NULL,
    number     integer NOT NULL,
    kind       text NOT NULL,
    pattern    text NOT NULL,
    picture    text NOT NULL,
    refresh_hz double precision NOT NULL,
    position   text NOT NULL,
    position_x double precision NOT NULL,
    position_y double precision NOT NULL,
    theta_deg  double precision NOT NULL,
    phi_deg    double precision NOT NULL,
    procedures integer NOT NULL,
    instrument text,
    state      text NOT NULL,
    remark     text,
    lv         double precision,
    x          double precision,
    y          double precision,
    raw_lv     double precision,
    raw_x      double precision,
    raw_y      double precision,
    value      double precision,
    PRIMARY KEY (run, number)
);

CREATE TABLE traces (
    run      bigint NOT NULL,
    number   integer NOT NULL,
    kind     text NOT NULL,
    rate_hz  double precision,
    dark     double precision,
    inverted smallint NOT NULL,
    reduced  smallint NOT NULL,
    count    integer NOT NULL,
    data     bytea NOT NULL,
    PRIMARY KEY (run, number)
);
-- It is compressed already.
ALTER TABLE traces ALTER data SET STORAGE EXTERNAL;
