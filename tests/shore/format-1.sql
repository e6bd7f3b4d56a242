-- A shore database of format 1. Every later release must open it, so it is never changed.
BEGIN TRANSACTION;
CREATE TABLE boats (
            vessel TEXT PRIMARY KEY, name TEXT, state TEXT, heard_s DOUBLE PRECISION, due_s DOUBLE PRECISION,
            boot TEXT, connection BIGINT, number BIGINT, body TEXT, last_known TEXT,
            link TEXT, link_s DOUBLE PRECISION, link_boot TEXT, link_connection BIGINT);
INSERT INTO "boats" VALUES('seiner-19','Nova Marea','danger',1772366400.0,1772366430.0,'first',1,1,'{"vessel": "seiner-19", "boot": "first", "connection": 1, "number": 1, "every_s": 10, "time": "2026-03-01T12:00:00.000Z", "name": "Nova Marea", "state": "danger", "alerts": [{"key": "stability_low", "priority": "alarm", "state": "active", "headline": "Low", "detail": "GM is 0.10 m."}], "gm_m": 0.7, "latitude_deg": 42.231234, "longitude_deg": -8.764321, "logbook": "a", "sent": 2}','danger','lost',1772366400.0,'first',1);
CREATE TABLE collectors (
            slot INTEGER PRIMARY KEY, alive_s DOUBLE PRECISION NOT NULL, behind_s DOUBLE PRECISION NOT NULL);
INSERT INTO "collectors" VALUES(1,1772366400.0,1772366400.0);
CREATE TABLE logbooks (
            vessel TEXT NOT NULL, logbook TEXT NOT NULL, first_s DOUBLE PRECISION NOT NULL, spans TEXT NOT NULL,
            sent BIGINT NOT NULL, missing BIGINT NOT NULL, ask_s DOUBLE PRECISION, PRIMARY KEY (vessel, logbook));
INSERT INTO "logbooks" VALUES('seiner-19','a',1772366400.0,'[[0, 2]]',2,0,NULL);
CREATE TABLE records (
            vessel TEXT NOT NULL, logbook TEXT NOT NULL, seq BIGINT NOT NULL, time TEXT NOT NULL, kind TEXT NOT NULL,
            received_s DOUBLE PRECISION NOT NULL, body TEXT NOT NULL, routine INTEGER NOT NULL,
            PRIMARY KEY (vessel, logbook, seq, time));
INSERT INTO "records" VALUES('seiner-19','a',1,'2026-03-01T12:00:00.000Z','entry',1772366400.0,'{"n":1}',0);
INSERT INTO "records" VALUES('seiner-19','a',2,'2026-03-01T12:00:00.000Z','entry',1772366400.0,'{"n":2}',0);
CREATE TABLE set_aside (
            id TEXT PRIMARY KEY, vessel TEXT NOT NULL, received_s DOUBLE PRECISION NOT NULL, topic TEXT NOT NULL,
            reason TEXT NOT NULL, bytes BIGINT NOT NULL, beginning TEXT NOT NULL);
INSERT INTO "set_aside" VALUES('b875143fbf0f-00000','seiner-19',1772366400.0,'adriza/v1/seiner-19/link','link: Field required',54,'{"vessel": "seiner-19", "boot": "first", "connection": 1}');
CREATE TABLE shore (id TEXT NOT NULL, format INTEGER NOT NULL);
INSERT INTO "shore" VALUES('fac76b3fa4b7',1);
CREATE INDEX logbooks_to_ask ON logbooks (ask_s) WHERE ask_s IS NOT NULL;
CREATE INDEX set_aside_by_boat ON set_aside (vessel, received_s);
COMMIT;
