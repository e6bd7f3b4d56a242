SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.boats (
    vessel text NOT NULL,
    name text,
    state text,
    heard_s double precision,
    due_s double precision,
    boot text,
    connection bigint,
    number bigint,
    body text,
    last_known text,
    link text,
    link_s double precision,
    link_boot text,
    link_connection bigint
);
CREATE TABLE public.collectors (
    slot integer NOT NULL,
    alive_s double precision NOT NULL,
    behind_s double precision NOT NULL
);
CREATE TABLE public.logbooks (
    vessel text NOT NULL,
    logbook text NOT NULL,
    first_s double precision NOT NULL,
    spans text NOT NULL,
    sent bigint NOT NULL,
    missing bigint NOT NULL,
    ask_s double precision
);
CREATE TABLE public.records (
    vessel text NOT NULL,
    logbook text NOT NULL,
    seq bigint NOT NULL,
    "time" text NOT NULL,
    kind text NOT NULL,
    received_s double precision NOT NULL,
    body text NOT NULL,
    routine integer NOT NULL
);
CREATE TABLE public.set_aside (
    id text NOT NULL,
    vessel text NOT NULL,
    received_s double precision NOT NULL,
    topic text NOT NULL,
    reason text NOT NULL,
    bytes bigint NOT NULL,
    beginning text NOT NULL
);
CREATE TABLE public.shore (
    id text NOT NULL,
    format integer NOT NULL
);
INSERT INTO public.boats VALUES ('ardora', 'Ardora', 'danger', 1798104676.42097, 1798104706.42097, '0af853c927ce', 1, 4, '{"vessel":"ardora","boot":"0af853c927ce","connection":1,"number":4,"every_s":10.0,"time":"2026-12-24T09:31:16Z","name":"Ardora","state":"danger","alerts":[{"key":"lift_heavy","priority":"alarm","state":"acknowledged","headline":"Lift too heavy","detail":"4.0 t hanging. Water on deck b/a is 0.14; she needs 1.00.","also":["stability_low","stability_near"]}],"gm_m":0.528,"heel_deg":null,"displacement_t":108.0,"latitude_deg":42.16667,"longitude_deg":-9.08333,"position":"exact","logbook":"835b83ca-811d-41f0-9bb0-fd460495ed97","sent":26}', 'danger', 'lost', 1798104677.443094, '0af853c927ce', 1);
INSERT INTO public.collectors VALUES (1, 1798104670.857645, 1798104670.72648);
INSERT INTO public.logbooks VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 1798104669.716832, '[[0, 30]]', 26, 0, NULL);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 13, '2026-12-24T09:31:10.791Z', 'start', 1798104670.933996, '{"name":"Ardora","basis":"geometry","names":{"tanks.fuel_port":"Fuel, port","tanks.fuel_starboard":"Fuel, starboard","tanks.water":"Fresh water","tanks.ballast":"Ballast","loads.hold":"Fish hold","loads.deck":"Catch on deck","loads.hook":"Power block"},"release":"0.1.0"}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 14, '2026-12-24T09:31:10.791Z', 'condition', 1798104670.933996, '{"cause":"start","state":"unknown","latitude_deg":null,"longitude_deg":null,"speed_kn":null,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":0.0,"hs_m":null,"margin":0.263553,"least_margin":0.263553,"displacement_t":99.961952,"lcg_m":8.420949,"tcg_m":-0.000478,"kg_m":2.41274,"free_surface_m":0.011539,"gm_m":0.626425,"draught_m":1.788488,"trim_m":-0.090837,"list_deg":-0.043692,"freeboard_m":1.1482,"flooding_angle_deg":70.045416,"e70_m_rad":0.177278,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.588832,"limit":25.0,"unit":"°","passes":true},"sc":24.917786,"sc_min":17.801911,"cwh_m":3.588441,"gm_min_m":0.382986}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 15, '2026-12-24T09:31:10.791Z', 'files', 1798104670.933996, '{"hash":"6efc65fd75c413adb32426c6f3a22f5f3c92d1386909e91fe0d8cdfc494f477c","sha256":{"monitor.toml":"a77a551f7c8bb9b9867a23a3627d9e8b7a440c9b56a8a76efd3b648581804b52","vessel.toml":"fc148ffa839632ccf6e9d3d351324a9eb717efe9df4eaa42dbbec090d58be4f1","offsets.csv":"873542428fd8ddaee7ab39762ea18f9b0321612bb6e9bcead790d9fac163c438","water-tank.csv":"5a6243d6f8a62f2ebd88d12b2dbe504be6f1d8c2588c2c403221df74937cfc09","departure.toml":"a430df559eab7b0d359860c4157dfc8f34e5161b168b8398eddb6d866b81a382","grounds.geojson":"924f19b7ddb98ae82fb68386ad01d583df6d7237b44b5089fae595b1895ba5c9","ria.csv":"c595414ab34d882d32cb29616985294ff8194c1af0e2c12f2a1a497c422af015"}}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 16, '2026-12-24T09:31:11.797Z', 'waves', 1798104672.555121, '{"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"iswi":0.14222849264848048,"climate":"North Atlantic","criteria":{"DS1a":2.522542575179108,"DS1b":6.438412036498556,"EA1":4.844095349967604,"PL1":0.2901295617440409,"PR1":0.24664264473945643,"DS2":0.04709294198300473,"EA2":9.136002839141534e-05,"PL2":0.020112999999999995,"PR2a":0.0,"PR2b":0.0,"SR2":0.005708057415106504}}', 1);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 17, '2026-12-24T09:31:11.941Z', 'condition', 1798104672.555121, '{"cause":"state","state":"safe","latitude_deg":42.23,"longitude_deg":-8.76,"speed_kn":0.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":null,"margin":0.263553,"least_margin":0.263553,"displacement_t":99.961952,"lcg_m":8.420949,"tcg_m":-0.000478,"kg_m":2.41274,"free_surface_m":0.011539,"gm_m":0.626425,"draught_m":1.788488,"trim_m":-0.090837,"list_deg":-0.043692,"freeboard_m":1.1482,"flooding_angle_deg":70.045416,"e70_m_rad":0.177278,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.588832,"limit":25.0,"unit":"°","passes":true},"sc":24.917786,"sc_min":17.801911,"cwh_m":3.588441,"gm_min_m":0.382986}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 18, '2026-12-24T09:31:12.949Z', 'departure', 1798104673.364182, '{}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 1, '2026-12-24T09:31:07.023Z', 'start', 1798104673.572179, '{"name":"Ardora","basis":"geometry","names":{"tanks.fuel_port":"Fuel, port","tanks.fuel_starboard":"Fuel, starboard","tanks.water":"Fresh water","tanks.ballast":"Ballast","loads.hold":"Fish hold","loads.deck":"Catch on deck","loads.hook":"Power block"},"release":"0.1.0"}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 2, '2026-12-24T09:31:07.023Z', 'condition', 1798104673.572179, '{"cause":"start","state":"unknown","latitude_deg":null,"longitude_deg":null,"speed_kn":null,"heel_deg":null,"loading":{"tanks.fuel_port":100.0,"tanks.fuel_starboard":100.0,"tanks.water":100.0,"tanks.ballast":0.0,"loads.hold":3.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":0.0,"hs_m":null,"margin":0.258907,"least_margin":0.258907,"displacement_t":105.7868,"lcg_m":8.455286,"tcg_m":0.0,"kg_m":2.35741,"free_surface_m":0.0,"gm_m":0.678577,"draught_m":1.857976,"trim_m":-0.018049,"list_deg":0.0,"freeboard_m":1.090547,"flooding_angle_deg":67.875295,"e70_m_rad":0.198107,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.472677,"limit":25.0,"unit":"°","passes":true},"sc":27.666737,"sc_min":17.801911,"cwh_m":4.257324,"gm_min_m":0.376133}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 3, '2026-12-24T09:31:07.023Z', 'files', 1798104673.572179, '{"hash":"6efc65fd75c413adb32426c6f3a22f5f3c92d1386909e91fe0d8cdfc494f477c","sha256":{"monitor.toml":"a77a551f7c8bb9b9867a23a3627d9e8b7a440c9b56a8a76efd3b648581804b52","vessel.toml":"fc148ffa839632ccf6e9d3d351324a9eb717efe9df4eaa42dbbec090d58be4f1","offsets.csv":"873542428fd8ddaee7ab39762ea18f9b0321612bb6e9bcead790d9fac163c438","water-tank.csv":"5a6243d6f8a62f2ebd88d12b2dbe504be6f1d8c2588c2c403221df74937cfc09","departure.toml":"a430df559eab7b0d359860c4157dfc8f34e5161b168b8398eddb6d866b81a382","grounds.geojson":"924f19b7ddb98ae82fb68386ad01d583df6d7237b44b5089fae595b1895ba5c9","ria.csv":"c595414ab34d882d32cb29616985294ff8194c1af0e2c12f2a1a497c422af015"}}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 4, '2026-12-24T09:31:07.778Z', 'waves', 1798104673.572179, '{"loading":{"tanks.fuel_port":100.0,"tanks.fuel_starboard":100.0,"tanks.water":100.0,"tanks.ballast":0.0,"loads.hold":3.0,"loads.deck":0.0,"loads.hook":0.0},"iswi":0.01822643336359374,"climate":"North Atlantic","criteria":{"DS1a":2.9623298563114626,"DS1b":5.449666574027264,"EA1":4.854920955805618,"PL1":0.3735033291964762,"PR1":0.20575553793705564,"DS2":0.04367718309009985,"EA2":0.00013987383857509968,"PL2":0.020112999999999995,"PR2a":0.0,"PR2b":0.0,"SR2":0.00564373761226483}}', 1);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 5, '2026-12-24T09:31:07.923Z', 'condition', 1798104673.572179, '{"cause":"state","state":"safe","latitude_deg":42.23,"longitude_deg":-8.76,"speed_kn":0.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":100.0,"tanks.ballast":0.0,"loads.hold":3.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":null,"margin":0.264079,"least_margin":0.258907,"displacement_t":103.336352,"lcg_m":8.406799,"tcg_m":-0.000462,"kg_m":2.368993,"free_surface_m":0.006159,"gm_m":0.671637,"draught_m":1.826492,"trim_m":-0.080769,"list_deg":-0.039445,"freeboard_m":1.11207,"flooding_angle_deg":68.81866,"e70_m_rad":0.194997,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.601985,"limit":25.0,"unit":"°","passes":true},"sc":27.263304,"sc_min":17.801911,"cwh_m":4.095057,"gm_min_m":0.378228}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 6, '2026-12-24T09:31:07.956Z', 'entry', 1798104673.572179, '{"by":"screen","do":"land","sure":true}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 29, '2026-12-24T09:31:16.012Z', 'entry', 1798104676.832192, '{"by":"button","do":"acknowledge","keys":["lift_heavy"]}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 7, '2026-12-24T09:31:07.956Z', 'condition', 1798104673.572179, '{"cause":"entry","state":"safe","latitude_deg":42.23,"longitude_deg":-8.76,"speed_kn":0.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":100.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":null,"margin":0.266015,"least_margin":0.266015,"displacement_t":100.336352,"lcg_m":8.445871,"tcg_m":-0.000476,"kg_m":2.410895,"free_surface_m":0.006343,"gm_m":0.629586,"draught_m":1.794529,"trim_m":-0.064939,"list_deg":-0.043315,"freeboard_m":1.146427,"flooding_angle_deg":69.883635,"e70_m_rad":0.179457,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.650377,"limit":25.0,"unit":"°","passes":true},"sc":25.186223,"sc_min":17.801911,"cwh_m":3.647707,"gm_min_m":0.382791}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 8, '2026-12-24T09:31:07.956Z', 'arrival', 1798104673.572179, '{"cause":"landed"}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 9, '2026-12-24T09:31:07.969Z', 'entry', 1798104673.572179, '{"by":"screen","do":"set","feed":"tanks.water","amount":80.0,"sure":false}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 10, '2026-12-24T09:31:07.969Z', 'condition', 1798104673.572179, '{"cause":"entry","state":"safe","latitude_deg":42.23,"longitude_deg":-8.76,"speed_kn":0.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":null,"margin":0.263553,"least_margin":0.263553,"displacement_t":99.961952,"lcg_m":8.420949,"tcg_m":-0.000478,"kg_m":2.41274,"free_surface_m":0.011539,"gm_m":0.626425,"draught_m":1.788488,"trim_m":-0.090837,"list_deg":-0.043692,"freeboard_m":1.1482,"flooding_angle_deg":70.045416,"e70_m_rad":0.177278,"ground":{"name":null,"cmo":1.1},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.588832,"limit":25.0,"unit":"°","passes":true},"sc":24.917786,"sc_min":17.801911,"cwh_m":3.588441,"gm_min_m":0.382986}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 11, '2026-12-24T09:31:07.975Z', 'entry', 1798104673.572179, '{"by":"screen","do":"set_box","box_kg":25.0,"sure":true}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 12, '2026-12-24T09:31:08.134Z', 'stop', 1798104673.572179, '{}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 19, '2026-12-24T09:31:14.974Z', 'ground', 1798104675.600505, '{"ground":{"name":"Coast","cmo":1.0},"by_hand":false}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 20, '2026-12-24T09:31:14.974Z', 'condition', 1798104675.600505, '{"cause":"ground","state":"safe","latitude_deg":42.166667,"longitude_deg":-9.083333,"speed_kn":3.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":0.4,"margin":0.263553,"least_margin":0.263553,"displacement_t":99.961952,"lcg_m":8.420949,"tcg_m":-0.000478,"kg_m":2.41274,"free_surface_m":0.011539,"gm_m":0.626425,"draught_m":1.788488,"trim_m":-0.090837,"list_deg":-0.043692,"freeboard_m":1.1482,"flooding_angle_deg":70.045416,"e70_m_rad":0.177278,"ground":{"name":"Coast","cmo":1.0},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.588832,"limit":25.0,"unit":"°","passes":true},"sc":24.917786,"sc_min":16.183556,"cwh_m":3.588441,"gm_min_m":0.382986}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 21, '2026-12-24T09:31:15.160Z', 'entry', 1798104675.600505, '{"by":"screen","do":"add","feed":"loads.hold","amount":4.0,"sure":true}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 22, '2026-12-24T09:31:15.160Z', 'condition', 1798104675.600505, '{"cause":"entry","state":"safe","latitude_deg":42.166667,"longitude_deg":-9.083333,"speed_kn":3.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":4.0,"loads.deck":0.0,"loads.hook":0.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":0.4,"margin":0.259819,"least_margin":0.259819,"displacement_t":103.961952,"lcg_m":8.370124,"tcg_m":-0.000459,"kg_m":2.359284,"free_surface_m":0.011095,"gm_m":0.679631,"draught_m":1.831093,"trim_m":-0.111107,"list_deg":-0.03874,"freeboard_m":1.10253,"flooding_angle_deg":68.627192,"e70_m_rad":0.19663,"ground":{"name":"Coast","cmo":1.0},"tightest":{"key":"E","label":"Heel of greatest GZ","value":31.495463,"limit":25.0,"unit":"°","passes":true},"sc":27.511401,"sc_min":16.183556,"cwh_m":4.149055,"gm_min_m":0.37692}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 23, '2026-12-24T09:31:15.412Z', 'waves', 1798104676.009621, '{"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":0.0,"loads.deck":0.0,"loads.hook":0.0},"iswi":0.2118632859900679,"climate":"Offshore","criteria":{"DS1a":2.522542575179108,"DS1b":6.438412036498556,"EA1":4.844095349967604,"PL1":0.29370220822302207,"PR1":0.24410368565752405,"DS2":0.039102302244341344,"EA2":0.0001449081356579903,"PL2":0.027361425930529343,"PR2a":0.0,"PR2b":0.0,"SR2":0.008229346858617656}}', 1);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 24, '2026-12-24T09:31:15.664Z', 'waves', 1798104676.009621, '{"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":4.0,"loads.deck":0.0,"loads.hook":0.0},"iswi":0.1272449408037265,"climate":"Offshore","criteria":{"DS1a":2.8998269355026665,"DS1b":5.630972273643237,"EA1":4.880129182910019,"PL1":0.3588152933437674,"PR1":0.21012626520023642,"DS2":0.03893460190164822,"EA2":0.00021974204121000282,"PL2":0.027361425930529343,"PR2a":0.0,"PR2b":0.0,"SR2":0.008098183566718986}}', 1);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 25, '2026-12-24T09:31:15.950Z', 'condition', 1798104676.009621, '{"cause":"state","state":"danger","latitude_deg":42.166667,"longitude_deg":-9.083333,"speed_kn":3.0,"heel_deg":null,"loading":{"tanks.fuel_port":62.0,"tanks.fuel_starboard":61.0,"tanks.water":80.0,"tanks.ballast":0.0,"loads.hold":4.0,"loads.deck":0.0,"loads.hook":4.0},"assumed_slack":[],"gm_lowered_m":0.0,"wind_m_s":4.0,"hs_m":0.2,"margin":-0.859111,"least_margin":-0.859111,"displacement_t":107.961952,"lcg_m":8.282311,"tcg_m":0.114413,"kg_m":2.512698,"free_surface_m":0.010684,"gm_m":0.52795,"draught_m":1.87016,"trim_m":-0.170492,"list_deg":12.326104,"freeboard_m":0.418225,"flooding_angle_deg":67.269434,"e70_m_rad":0.032363,"ground":{"name":"Coast","cmo":1.0},"tightest":{"key":"water_on_deck","label":"Water on deck b/a","value":0.140889,"limit":1.0,"unit":"","passes":false},"sc":7.995464,"sc_min":16.183556,"cwh_m":0.836262,"gm_min_m":0.371184}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 26, '2026-12-24T09:31:15.950Z', 'alert', 1798104676.009621, '{"key":"lift_heavy","priority":"alarm","state":"active","headline":"Lift too heavy","detail":"4.0 t hanging. Water on deck b/a is 0.14; she needs 1.00.","also":["stability_low","stability_near"]}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 27, '2026-12-24T09:31:15.997Z', 'entry', 1798104676.832192, '{"by":"screen","do":"silence","keys":["lift_heavy"]}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 28, '2026-12-24T09:31:15.997Z', 'alert', 1798104676.832192, '{"key":"lift_heavy","priority":"alarm","state":"silenced","headline":"Lift too heavy","detail":"4.0 t hanging. Water on deck b/a is 0.14; she needs 1.00.","also":["stability_low","stability_near"],"by":"screen"}', 0);
INSERT INTO public.records VALUES ('ardora', '835b83ca-811d-41f0-9bb0-fd460495ed97', 30, '2026-12-24T09:31:16.012Z', 'alert', 1798104676.832192, '{"key":"lift_heavy","priority":"alarm","state":"acknowledged","headline":"Lift too heavy","detail":"4.0 t hanging. Water on deck b/a is 0.14; she needs 1.00.","also":["stability_low","stability_near"],"by":"button"}', 0);
INSERT INTO public.set_aside VALUES ('b1ca7f8b9f4e-00000', 'ardora', 1798104676.115295, 'adriza/v1/ardora/link', 'boot: Field required', 20, '{"vessel": "ardora"}');
INSERT INTO public.shore VALUES ('c0b1ab2b11d2', 1);
ALTER TABLE ONLY public.boats
    ADD CONSTRAINT boats_pkey PRIMARY KEY (vessel);
ALTER TABLE ONLY public.collectors
    ADD CONSTRAINT collectors_pkey PRIMARY KEY (slot);
ALTER TABLE ONLY public.logbooks
    ADD CONSTRAINT logbooks_pkey PRIMARY KEY (vessel, logbook);
ALTER TABLE ONLY public.records
    ADD CONSTRAINT records_pkey PRIMARY KEY (vessel, logbook, seq, "time");
ALTER TABLE ONLY public.set_aside
    ADD CONSTRAINT set_aside_pkey PRIMARY KEY (id);
CREATE INDEX logbooks_to_ask ON public.logbooks USING btree (ask_s) WHERE (ask_s IS NOT NULL);
CREATE INDEX set_aside_by_boat ON public.set_aside USING btree (vessel, received_s);
