BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('e3bb72c3-6abb-4976-9147-3580f712e139','1',1797711494000,1797711494000,'goulot');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE goulot_documents (
	run TEXT NOT NULL, 
	name TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run, name), 
	FOREIGN KEY(run) REFERENCES goulot_runs (id) ON DELETE CASCADE
);
INSERT INTO "goulot_documents" VALUES('066302531000bf9bccdee6d17b3bf201','request','{"problem":{"processing_times":[[5.0,9.0],[2.0,8.0]]}}');
INSERT INTO "goulot_documents" VALUES('066302531000bf9bccdee6d17b3bf201','schedule','{"method":"phd","sequence":["J2","J1"],"makespan":19.0,"objective":"makespan","objective_value":19.0,"lower_bound":19.0,"gap_percent":0.0,"proven_optimal":true,"total_flow_time":29.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M2","load":17.0,"utilization":0.8947},"candidates":[{"method":"phd","makespan":19.0,"objective_value":19.0,"pivot_machine":"M2"},{"method":"cds","makespan":19.0,"objective_value":19.0},{"method":"neh","makespan":19.0,"objective_value":19.0}],"machines":[{"id":"M1","load":7.0,"idle":12.0,"utilization":0.3684,"working_time":19.0,"changeover_time":0.0},{"id":"M2","load":17.0,"idle":2.0,"utilization":0.8947,"working_time":19.0,"changeover_time":0.0}],"jobs":[{"id":"J2","start":0.0,"end":10.0,"waiting":0.0,"tardiness":0.0},{"id":"J1","start":2.0,"end":19.0,"waiting":3.0,"tardiness":0.0}],"warnings":[],"solve_seconds":0.000799,"gantt":[{"job":"J2","machine":"M1","kind":"processing","start":0.0,"end":2.0,"critical":true},{"job":"J2","machine":"M2","kind":"processing","start":2.0,"end":10.0,"critical":true},{"job":"J1","machine":"M1","kind":"processing","start":2.0,"end":7.0,"critical":false},{"job":"J1","machine":"M2","kind":"processing","start":10.0,"end":19.0,"critical":true}]}');
INSERT INTO "goulot_documents" VALUES('066302531000bf9bccdee6d17b3bf201','progress','{"seconds":0.000799,"value":19.0,"lower_bound":19.0,"sequence":["J2","J1"]}');
INSERT INTO "goulot_documents" VALUES('066302531d2d9c57f5cdf5ff4d2f342c','request','{"include_gantt":false,"method":"optimize","problem":{"processing_times":[[50.0,78.0,36.0,85.0,9.0,75.0,46.0,73.0,71.0,7.0,49.0,3.0,60.0,12.0,75.0,31.0,70.0,20.0,88.0,9.0],[90.0,56.0,43.0,88.0,92.0,64.0,94.0,3.0,49.0,40.0,49.0,53.0,88.0,47.0,19.0,61.0,78.0,78.0,30.0,41.0],[39.0,9.0,10.0,60.0,98.0,96.0,6.0,56.0,36.0,33.0,15.0,59.0,15.0,46.0,60.0,47.0,41.0,38.0,34.0,22.0],[34.0,43.0,19.0,98.0,44.0,95.0,19.0,73.0,87.0,64.0,18.0,7.0,26.0,17.0,87.0,32.0,9.0,26.0,33.0,34.0],[66.0,84.0,55.0,4.0,51.0,22.0,20.0,80.0,8.0,5.0,65.0,65.0,11.0,43.0,27.0,34.0,47.0,64.0,21.0,83.0],[81.0,73.0,48.0,99.0,8.0,41.0,51.0,82.0,25.0,25.0,55.0,58.0,16.0,16.0,48.0,69.0,94.0,62.0,7.0,55.0],[27.0,66.0,85.0,53.0,31.0,26.0,85.0,36.0,76.0,89.0,1.0,24.0,55.0,91.0,72.0,32.0,26.0,11.0,94.0,3.0],[48.0,38.0,70.0,21.0,15.0,33.0,92.0,98.0,73.0,95.0,79.0,55.0,59.0,94.0,88.0,1.0,65.0,38.0,10.0,8.0],[46.0,83.0,82.0,33.0,47.0,68.0,43.0,90.0,80.0,58.0,10.0,26.0,81.0,73.0,48.0,1.0,17.0,68.0,73.0,75.0],[68.0,57.0,39.0,53.0,31.0,9.0,75.0,46.0,6.0,83.0,37.0,40.0,53.0,89.0,59.0,80.0,42.0,37.0,85.0,30.0],[48.0,97.0,91.0,63.0,80.0,81.0,70.0,10.0,6.0,28.0,77.0,89.0,92.0,12.0,74.0,19.0,59.0,74.0,82.0,57.0],[92.0,52.0,82.0,18.0,83.0,28.0,70.0,46.0,33.0,35.0,80.0,94.0,23.0,58.0,86.0,57.0,80.0,9.0,62.0,65.0],[78.0,77.0,85.0,45.0,20.0,61.0,36.0,65.0,79.0,74.0,79.0,51.0,55.0,25.0,49.0,98.0,7.0,65.0,99.0,89.0],[84.0,13.0,17.0,29.0,84.0,69.0,31.0,83.0,10.0,5.0,84.0,74.0,79.0,24.0,94.0,37.0,75.0,16.0,67.0,60.0],[93.0,12.0,6.0,43.0,69.0,37.0,76.0,75.0,93.0,6.0,93.0,54.0,13.0,55.0,15.0,31.0,63.0,38.0,61.0,90.0],[39.0,2.0,54.0,41.0,49.0,57.0,63.0,47.0,65.0,9.0,21.0,86.0,89.0,1.0,95.0,51.0,96.0,85.0,10.0,84.0],[43.0,65.0,87.0,80.0,93.0,36.0,89.0,61.0,26.0,3.0,85.0,22.0,2.0,67.0,41.0,66.0,7.0,50.0,4.0,74.0],[1.0,93.0,85.0,4.0,39.0,80.0,46.0,28.0,73.0,2.0,64.0,83.0,17.0,3.0,94.0,38.0,10.0,62.0,70.0,17.0],[65.0,39.0,4.0,31.0,13.0,96.0,25.0,59.0,42.0,35.0,46.0,19.0,97.0,1.0,15.0,62.0,47.0,39.0,31.0,2.0],[87.0,1.0,72.0,19.0,88.0,74.0,88.0,22.0,18.0,41.0,35.0,44.0,41.0,71.0,71.0,72.0,38.0,97.0,49.0,19.0]]},"time_limit_seconds":100.0}');
INSERT INTO "goulot_documents" VALUES('066302531d2d9c57f5cdf5ff4d2f342c','schedule','{"method":"optimize","sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"],"makespan":2297.0,"objective":"makespan","objective_value":2297.0,"lower_bound":2034.0,"gap_percent":12.9302,"proven_optimal":false,"total_flow_time":35831.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M15","load":1217.0,"utilization":0.5298},"candidates":[{"method":"phd","makespan":2501.0,"objective_value":2501.0,"pivot_machine":"M9"},{"method":"cds","makespan":2579.0,"objective_value":2579.0},{"method":"neh","makespan":2410.0,"objective_value":2410.0},{"method":"optimize","makespan":2297.0,"objective_value":2297.0}],"machines":[{"id":"M1","load":1179.0,"idle":1118.0,"utilization":0.5133,"working_time":2297.0,"changeover_time":0.0},{"id":"M2","load":1038.0,"idle":1259.0,"utilization":0.4519,"working_time":2297.0,"changeover_time":0.0},{"id":"M3","load":1070.0,"idle":1227.0,"utilization":0.4658,"working_time":2297.0,"changeover_time":0.0},{"id":"M4","load":967.0,"idle":1330.0,"utilization":0.421,"working_time":2297.0,"changeover_time":0.0},{"id":"M5","load":1044.0,"idle":1253.0,"utilization":0.4545,"working_time":2297.0,"changeover_time":0.0},{"id":"M6","load":1148.0,"idle":1149.0,"utilization":0.4998,"working_time":2297.0,"changeover_time":0.0},{"id":"M7","load":1125.0,"idle":1172.0,"utilization":0.4898,"working_time":2297.0,"changeover_time":0.0},{"id":"M8","load":1133.0,"idle":1164.0,"utilization":0.4933,"working_time":2297.0,"changeover_time":0.0},{"id":"M9","load":956.0,"idle":1341.0,"utilization":0.4162,"working_time":2297.0,"changeover_time":0.0},{"id":"M10","load":737.0,"idle":1560.0,"utilization":0.3209,"working_time":2297.0,"changeover_time":0.0},{"id":"M11","load":1042.0,"idle":1255.0,"utilization":0.4536,"working_time":2297.0,"changeover_time":0.0},{"id":"M12","load":1006.0,"idle":1291.0,"utilization":0.438,"working_time":2297.0,"changeover_time":0.0},{"id":"M13","load":972.0,"idle":1325.0,"utilization":0.4232,"working_time":2297.0,"changeover_time":0.0},{"id":"M14","load":845.0,"idle":1452.0,"utilization":0.3679,"working_time":2297.0,"changeover_time":0.0},{"id":"M15","load":1217.0,"idle":1080.0,"utilization":0.5298,"working_time":2297.0,"changeover_time":0.0},{"id":"M16","load":919.0,"idle":1378.0,"utilization":0.4001,"working_time":2297.0,"changeover_time":0.0},{"id":"M17","load":971.0,"idle":1326.0,"utilization":0.4227,"working_time":2297.0,"changeover_time":0.0},{"id":"M18","load":977.0,"idle":1320.0,"utilization":0.4253,"working_time":2297.0,"changeover_time":0.0},{"id":"M19","load":1010.0,"idle":1287.0,"utilization":0.4397,"working_time":2297.0,"changeover_time":0.0},{"id":"M20","load":917.0,"idle":1380.0,"utilization":0.3992,"working_time":2297.0,"changeover_time":0.0}],"jobs":[{"id":"J16","start":0.0,"end":1044.0,"waiting":0.0,"tardiness":0.0},{"id":"J18","start":39.0,"end":1099.0,"waiting":151.0,"tardiness":0.0},{"id":"J14","start":40.0,"end":1209.0,"waiting":134.0,"tardiness":0.0},{"id":"J7","start":124.0,"end":1246.0,"waiting":139.0,"tardiness":0.0},{"id":"J13","start":151.0,"end":1431.0,"waiting":43.0,"tardiness":0.0},{"id":"J8","start":229.0,"end":1439.0,"waiting":130.0,"tardiness":0.0},{"id":"J15","start":277.0,"end":1621.0,"waiting":321.0,"tardiness":0.0},{"id":"J9","start":370.0,"end":1696.0,"waiting":224.0,"tardiness":0.0},{"id":"J6","start":416.0,"end":1751.0,"waiting":322.0,"tardiness":0.0},{"id":"J20","start":497.0,"end":1829.0,"waiting":285.0,"tardiness":0.0},{"id":"J17","start":584.0,"end":1903.0,"waiting":318.0,"tardiness":0.0},{"id":"J12","start":627.0,"end":1968.0,"waiting":188.0,"tardiness":0.0},{"id":"J10","start":719.0,"end":1998.0,"waiting":260.0,"tardiness":0.0},{"id":"J11","start":787.0,"end":2106.0,"waiting":110.0,"tardiness":0.0},{"id":"J5","start":835.0,"end":2189.0,"waiting":499.0,"tardiness":0.0},{"id":"J1","start":901.0,"end":2198.0,"waiting":350.0,"tardiness":0.0},{"id":"J2","start":951.0,"end":2239.0,"waiting":125.0,"tardiness":0.0},{"id":"J4","start":1041.0,"end":2273.0,"waiting":367.0,"tardiness":0.0},{"id":"J3","start":1075.0,"end":2295.0,"waiting":400.0,"tardiness":0.0},{"id":"J19","start":1114.0,"end":2297.0,"waiting":415.0,"tardiness":0.0}],"history":[{"seconds":0.001355,"value":2410.0},{"seconds":0.015296,"value":2312.0},{"seconds":0.017431,"value":2308.0},{"seconds":0.017986,"value":2303.0},{"seconds":0.02164,"value":2300.0},{"seconds":0.022612,"value":2297.0}],"stop_reason":"stopped","warnings":[],"solve_seconds":0.516195}');
INSERT INTO "goulot_documents" VALUES('066302531d2d9c57f5cdf5ff4d2f342c','progress','{"seconds":0.022612,"value":2297.0,"lower_bound":2034.0,"sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"]}');
INSERT INTO "goulot_documents" VALUES('066302532a067d212d7d3b66e383f580','request','{"include_gantt":false,"method":"optimize","problem":{"processing_times":[[50.0,78.0,36.0,85.0,9.0,75.0,46.0,73.0,71.0,7.0,49.0,3.0,60.0,12.0,75.0,31.0,70.0,20.0,88.0,9.0],[90.0,56.0,43.0,88.0,92.0,64.0,94.0,3.0,49.0,40.0,49.0,53.0,88.0,47.0,19.0,61.0,78.0,78.0,30.0,41.0],[39.0,9.0,10.0,60.0,98.0,96.0,6.0,56.0,36.0,33.0,15.0,59.0,15.0,46.0,60.0,47.0,41.0,38.0,34.0,22.0],[34.0,43.0,19.0,98.0,44.0,95.0,19.0,73.0,87.0,64.0,18.0,7.0,26.0,17.0,87.0,32.0,9.0,26.0,33.0,34.0],[66.0,84.0,55.0,4.0,51.0,22.0,20.0,80.0,8.0,5.0,65.0,65.0,11.0,43.0,27.0,34.0,47.0,64.0,21.0,83.0],[81.0,73.0,48.0,99.0,8.0,41.0,51.0,82.0,25.0,25.0,55.0,58.0,16.0,16.0,48.0,69.0,94.0,62.0,7.0,55.0],[27.0,66.0,85.0,53.0,31.0,26.0,85.0,36.0,76.0,89.0,1.0,24.0,55.0,91.0,72.0,32.0,26.0,11.0,94.0,3.0],[48.0,38.0,70.0,21.0,15.0,33.0,92.0,98.0,73.0,95.0,79.0,55.0,59.0,94.0,88.0,1.0,65.0,38.0,10.0,8.0],[46.0,83.0,82.0,33.0,47.0,68.0,43.0,90.0,80.0,58.0,10.0,26.0,81.0,73.0,48.0,1.0,17.0,68.0,73.0,75.0],[68.0,57.0,39.0,53.0,31.0,9.0,75.0,46.0,6.0,83.0,37.0,40.0,53.0,89.0,59.0,80.0,42.0,37.0,85.0,30.0],[48.0,97.0,91.0,63.0,80.0,81.0,70.0,10.0,6.0,28.0,77.0,89.0,92.0,12.0,74.0,19.0,59.0,74.0,82.0,57.0],[92.0,52.0,82.0,18.0,83.0,28.0,70.0,46.0,33.0,35.0,80.0,94.0,23.0,58.0,86.0,57.0,80.0,9.0,62.0,65.0],[78.0,77.0,85.0,45.0,20.0,61.0,36.0,65.0,79.0,74.0,79.0,51.0,55.0,25.0,49.0,98.0,7.0,65.0,99.0,89.0],[84.0,13.0,17.0,29.0,84.0,69.0,31.0,83.0,10.0,5.0,84.0,74.0,79.0,24.0,94.0,37.0,75.0,16.0,67.0,60.0],[93.0,12.0,6.0,43.0,69.0,37.0,76.0,75.0,93.0,6.0,93.0,54.0,13.0,55.0,15.0,31.0,63.0,38.0,61.0,90.0],[39.0,2.0,54.0,41.0,49.0,57.0,63.0,47.0,65.0,9.0,21.0,86.0,89.0,1.0,95.0,51.0,96.0,85.0,10.0,84.0],[43.0,65.0,87.0,80.0,93.0,36.0,89.0,61.0,26.0,3.0,85.0,22.0,2.0,67.0,41.0,66.0,7.0,50.0,4.0,74.0],[1.0,93.0,85.0,4.0,39.0,80.0,46.0,28.0,73.0,2.0,64.0,83.0,17.0,3.0,94.0,38.0,10.0,62.0,70.0,17.0],[65.0,39.0,4.0,31.0,13.0,96.0,25.0,59.0,42.0,35.0,46.0,19.0,97.0,1.0,15.0,62.0,47.0,39.0,31.0,2.0],[87.0,1.0,72.0,19.0,88.0,74.0,88.0,22.0,18.0,41.0,35.0,44.0,41.0,71.0,71.0,72.0,38.0,97.0,49.0,19.0]]},"time_limit_seconds":2.0}');
INSERT INTO "goulot_documents" VALUES('066302532a067d212d7d3b66e383f580','schedule','{"method":"optimize","sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"],"makespan":2297.0,"objective":"makespan","objective_value":2297.0,"lower_bound":2013.0,"gap_percent":14.1083,"proven_optimal":false,"total_flow_time":35831.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M15","load":1217.0,"utilization":0.5298},"candidates":[{"method":"phd","makespan":2501.0,"objective_value":2501.0,"pivot_machine":"M9"},{"method":"cds","makespan":2579.0,"objective_value":2579.0},{"method":"neh","makespan":2410.0,"objective_value":2410.0},{"method":"optimize","makespan":2297.0,"objective_value":2297.0}],"machines":[{"id":"M1","load":1179.0,"idle":1118.0,"utilization":0.5133,"working_time":2297.0,"changeover_time":0.0},{"id":"M2","load":1038.0,"idle":1259.0,"utilization":0.4519,"working_time":2297.0,"changeover_time":0.0},{"id":"M3","load":1070.0,"idle":1227.0,"utilization":0.4658,"working_time":2297.0,"changeover_time":0.0},{"id":"M4","load":967.0,"idle":1330.0,"utilization":0.421,"working_time":2297.0,"changeover_time":0.0},{"id":"M5","load":1044.0,"idle":1253.0,"utilization":0.4545,"working_time":2297.0,"changeover_time":0.0},{"id":"M6","load":1148.0,"idle":1149.0,"utilization":0.4998,"working_time":2297.0,"changeover_time":0.0},{"id":"M7","load":1125.0,"idle":1172.0,"utilization":0.4898,"working_time":2297.0,"changeover_time":0.0},{"id":"M8","load":1133.0,"idle":1164.0,"utilization":0.4933,"working_time":2297.0,"changeover_time":0.0},{"id":"M9","load":956.0,"idle":1341.0,"utilization":0.4162,"working_time":2297.0,"changeover_time":0.0},{"id":"M10","load":737.0,"idle":1560.0,"utilization":0.3209,"working_time":2297.0,"changeover_time":0.0},{"id":"M11","load":1042.0,"idle":1255.0,"utilization":0.4536,"working_time":2297.0,"changeover_time":0.0},{"id":"M12","load":1006.0,"idle":1291.0,"utilization":0.438,"working_time":2297.0,"changeover_time":0.0},{"id":"M13","load":972.0,"idle":1325.0,"utilization":0.4232,"working_time":2297.0,"changeover_time":0.0},{"id":"M14","load":845.0,"idle":1452.0,"utilization":0.3679,"working_time":2297.0,"changeover_time":0.0},{"id":"M15","load":1217.0,"idle":1080.0,"utilization":0.5298,"working_time":2297.0,"changeover_time":0.0},{"id":"M16","load":919.0,"idle":1378.0,"utilization":0.4001,"working_time":2297.0,"changeover_time":0.0},{"id":"M17","load":971.0,"idle":1326.0,"utilization":0.4227,"working_time":2297.0,"changeover_time":0.0},{"id":"M18","load":977.0,"idle":1320.0,"utilization":0.4253,"working_time":2297.0,"changeover_time":0.0},{"id":"M19","load":1010.0,"idle":1287.0,"utilization":0.4397,"working_time":2297.0,"changeover_time":0.0},{"id":"M20","load":917.0,"idle":1380.0,"utilization":0.3992,"working_time":2297.0,"changeover_time":0.0}],"jobs":[{"id":"J16","start":0.0,"end":1044.0,"waiting":0.0,"tardiness":0.0},{"id":"J18","start":39.0,"end":1099.0,"waiting":151.0,"tardiness":0.0},{"id":"J14","start":40.0,"end":1209.0,"waiting":134.0,"tardiness":0.0},{"id":"J7","start":124.0,"end":1246.0,"waiting":139.0,"tardiness":0.0},{"id":"J13","start":151.0,"end":1431.0,"waiting":43.0,"tardiness":0.0},{"id":"J8","start":229.0,"end":1439.0,"waiting":130.0,"tardiness":0.0},{"id":"J15","start":277.0,"end":1621.0,"waiting":321.0,"tardiness":0.0},{"id":"J9","start":370.0,"end":1696.0,"waiting":224.0,"tardiness":0.0},{"id":"J6","start":416.0,"end":1751.0,"waiting":322.0,"tardiness":0.0},{"id":"J20","start":497.0,"end":1829.0,"waiting":285.0,"tardiness":0.0},{"id":"J17","start":584.0,"end":1903.0,"waiting":318.0,"tardiness":0.0},{"id":"J12","start":627.0,"end":1968.0,"waiting":188.0,"tardiness":0.0},{"id":"J10","start":719.0,"end":1998.0,"waiting":260.0,"tardiness":0.0},{"id":"J11","start":787.0,"end":2106.0,"waiting":110.0,"tardiness":0.0},{"id":"J5","start":835.0,"end":2189.0,"waiting":499.0,"tardiness":0.0},{"id":"J1","start":901.0,"end":2198.0,"waiting":350.0,"tardiness":0.0},{"id":"J2","start":951.0,"end":2239.0,"waiting":125.0,"tardiness":0.0},{"id":"J4","start":1041.0,"end":2273.0,"waiting":367.0,"tardiness":0.0},{"id":"J3","start":1075.0,"end":2295.0,"waiting":400.0,"tardiness":0.0},{"id":"J19","start":1114.0,"end":2297.0,"waiting":415.0,"tardiness":0.0}],"history":[{"seconds":0.001176,"value":2410.0},{"seconds":0.009733,"value":2312.0},{"seconds":0.017307,"value":2308.0},{"seconds":0.019364,"value":2307.0},{"seconds":0.021461,"value":2303.0},{"seconds":0.02272,"value":2298.0},{"seconds":0.026265,"value":2297.0}],"warnings":[],"solve_seconds":0.251867}');
INSERT INTO "goulot_documents" VALUES('066302532a067d212d7d3b66e383f580','progress','{"seconds":0.026265,"value":2297.0,"lower_bound":2013.0,"sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"]}');
INSERT INTO "goulot_documents" VALUES('0663025330b00057b6f06164cfaea062','request','{"objective":"total_tardiness","problem":{"calendar":{"closed_dates":["2027-03-09"],"shifts":[{"days":["mon","tue"],"end":"14:00","start":"06:00"}]},"jobs":[{"id":"WO-1","processing_times":[60.5]},{"due_at":"2027-03-01T07:00:00","id":"WO-2","processing_times":[90.0]}],"machines":[{"default_changeover_time":5.0,"id":"Fr\u00e4se"}],"start":"2027-03-01T06:00:00+01:00","time_zone":"Europe/Paris"}}');
CREATE TABLE goulot_runs (
	id TEXT NOT NULL, 
	owner TEXT NOT NULL, 
	idempotency_key TEXT, 
	fingerprint TEXT NOT NULL, 
	status TEXT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	started_at DOUBLE, 
	finished_at DOUBLE, 
	objective_value DOUBLE, 
	seconds_spent DOUBLE NOT NULL, 
	stop_requested BOOLEAN NOT NULL, 
	attempt INTEGER NOT NULL, 
	crashes INTEGER NOT NULL, 
	callback_url TEXT, 
	callback_status TEXT, 
	error TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (owner, idempotency_key)
);
INSERT INTO "goulot_runs" VALUES('066302531000bf9bccdee6d17b3bf201','909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6','a7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e','9eef44f2cda7314a1e6d3b2f756799e7dfc8be14bfa31abf6e1044a7c4dc4079','completed',1.79771149490611338618e+09,1.79771149567634415627e+09,1.79771149568411326411e+09,19.0,0.000799,0,1,0,NULL,NULL,NULL);
INSERT INTO "goulot_runs" VALUES('066302531d2d9c57f5cdf5ff4d2f342c','909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6',NULL,'bd6acc59ef022be0209307615add3c1a70f3891644f9a0ca99dc22c652d23526','stopped',1.79771149576955938335e+09,1.79771149588038754458e+09,1.79771149640365409845e+09,2297.0,0.516195,1,1,0,NULL,NULL,NULL);
INSERT INTO "goulot_runs" VALUES('066302532a067d212d7d3b66e383f580','909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6',NULL,'9bc4becbc9f135e582a298efd66deab2bf9589e2c545d8aaa2441465885b848e','running',1.7977114966114969253e+09,1.79771149671015787125e+09,NULL,2297.0,2.52279878000081225764e-01,0,1,0,NULL,NULL,NULL);
INSERT INTO "goulot_runs" VALUES('0663025330b00057b6f06164cfaea062','909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6',NULL,'17bff0bd7b566b18630c0db062f6be2d0da2001973701bf2621b0aa41cc54119','queued',1.79771149704825782779e+09,NULL,NULL,NULL,0.0,0,0,0,NULL,NULL,NULL);
CREATE TABLE goulot_store (
	format INTEGER NOT NULL, 
	PRIMARY KEY (format)
);
INSERT INTO "goulot_store" VALUES(1);
CREATE TABLE goulot_workers (
	id TEXT NOT NULL, 
	beats BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "goulot_workers" VALUES('host-25e4d905',2);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('B60699AD789E9F3E5ACD2EADDD0BC70D','solve',NULL,1,NULL,NULL,1,0,0.2,1797711494000,1797711494463,'goulot',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('F6474799956BB26E348449653EBD63F3','notify',NULL,8,NULL,NULL,1,0,1.0,1797711494000,1797711494472,'goulot',NULL,NULL,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('solve-066302532a067d212d7d3b66e383f580-0','{"namedArgs":{},"positionalArgs":["066302532a067d212d7d3b66e383f580",0]}',1797711496000);
INSERT INTO "workflow_input" VALUES('solve-0663025330b00057b6f06164cfaea062-0','{"namedArgs":{},"positionalArgs":["0663025330b00057b6f06164cfaea062",0]}',1797711497000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('solve-066302532a067d212d7d3b66e383f580-0','PENDING','solve',NULL,NULL,NULL,NULL,NULL,NULL,'host-25e4d905',1797711496000,1797711496000,'1',NULL,NULL,NULL,1,'solve',NULL,NULL,NULL,1797711496000,NULL,2,NULL,NULL,'021779c3-785e-4df4-99e1-e21e3f22233d',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'goulot','afe62707-66f1-4176-b601-98569424e2c9',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('solve-0663025330b00057b6f06164cfaea062-0','ENQUEUED','solve',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797711497000,1797711497000,'1',NULL,NULL,NULL,0,'solve',NULL,NULL,NULL,NULL,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'goulot','2d1a315e-98b3-4105-858e-662bd0859f54',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
CREATE INDEX ix_goulot_runs_status ON goulot_runs (status);
CREATE INDEX goulot_runs_by_owner ON goulot_runs (owner, id);
COMMIT;
