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
CREATE SCHEMA dbos;
CREATE FUNCTION dbos.enqueue_workflow(workflow_name text, queue_name text, positional_args json[] DEFAULT ARRAY[]::json[], named_args json DEFAULT '{}'::json, class_name text DEFAULT NULL::text, config_name text DEFAULT NULL::text, workflow_id text DEFAULT NULL::text, app_version text DEFAULT NULL::text, timeout_ms bigint DEFAULT NULL::bigint, deadline_epoch_ms bigint DEFAULT NULL::bigint, deduplication_id text DEFAULT NULL::text, priority integer DEFAULT NULL::integer, queue_partition_key text DEFAULT NULL::text, authenticated_user text DEFAULT NULL::text, authenticated_roles text DEFAULT NULL::text, delay_until_epoch_ms bigint DEFAULT NULL::bigint, application_name text DEFAULT NULL::text, object_name text DEFAULT NULL::text, object_id text DEFAULT NULL::text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_workflow_id TEXT;
    v_serialized_inputs TEXT;
    v_owner_xid TEXT;
    v_recovery_attempts INT4 := 0;
    v_priority INT4;
    v_status TEXT;
BEGIN
    -- Validate required parameters
    IF workflow_name IS NULL OR workflow_name = '' THEN
        RAISE EXCEPTION 'Workflow name cannot be null or empty';
    END IF;
    IF queue_name IS NULL OR queue_name = '' THEN
        RAISE EXCEPTION 'Queue name cannot be null or empty';
    END IF;
    IF named_args IS NOT NULL AND jsonb_typeof(named_args::jsonb) != 'object' THEN
        RAISE EXCEPTION 'Named args must be a JSON object';
    END IF;
    IF workflow_id IS NOT NULL AND workflow_id = '' THEN
        RAISE EXCEPTION 'Workflow ID cannot be an empty string if provided.';
    END IF;
    IF delay_until_epoch_ms IS NOT NULL AND delay_until_epoch_ms < 0 THEN
        RAISE EXCEPTION 'delay_until_epoch_ms must be >= 0';
    END IF;
    IF (object_name IS NULL) != (object_id IS NULL) THEN
        RAISE EXCEPTION 'object_name and object_id must be given together';
    END IF;
    IF object_name = '' OR object_id = '' THEN
        RAISE EXCEPTION 'object_name and object_id cannot be empty strings';
    END IF;
    IF object_name IS NOT NULL AND (class_name IS NOT NULL OR config_name IS NOT NULL) THEN
        RAISE EXCEPTION 'object_name and object_id cannot be combined with class_name or config_name';
    END IF;
    v_workflow_id := COALESCE(workflow_id, gen_random_uuid()::TEXT);
    v_owner_xid := gen_random_uuid()::TEXT;
    v_priority := COALESCE(priority, 0);
    v_serialized_inputs := json_build_object(
        'positionalArgs', positional_args,
        'namedArgs', named_args
    )::TEXT;
    v_status := CASE WHEN delay_until_epoch_ms IS NULL THEN 'ENQUEUED' ELSE 'DELAYED' END;
    INSERT INTO "dbos".workflow_status (
        workflow_uuid, status,
        name, class_name, config_name,
        queue_name, deduplication_id, priority, queue_partition_key,
        application_version,
        recovery_attempts,
        workflow_timeout_ms, workflow_deadline_epoch_ms,
        parent_workflow_id, owner_xid, serialization,
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    ) VALUES (
        v_workflow_id, v_status,
        workflow_name, class_name, config_name,
        queue_name, deduplication_id, v_priority, queue_partition_key,
        app_version,
        v_recovery_attempts,
        timeout_ms, deadline_epoch_ms,
        NULL, v_owner_xid, 'portable_json',
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    )
    ON CONFLICT (workflow_uuid)
    DO UPDATE SET
        updated_at = EXCLUDED.updated_at;
    INSERT INTO "dbos".workflow_input (
        workflow_uuid, inputs
    ) VALUES (
        v_workflow_id, v_serialized_inputs
    )
    ON CONFLICT (workflow_uuid) DO NOTHING;
    RETURN v_workflow_id;
EXCEPTION
    WHEN unique_violation THEN
        RAISE EXCEPTION 'DBOS queue duplicated'
            USING DETAIL = format('Workflow %s with queue %s and deduplication ID %s already exists', v_workflow_id, queue_name, deduplication_id),
                ERRCODE = 'unique_violation';
END;
$$;
CREATE FUNCTION dbos.notifications_function() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    payload text := NEW.destination_uuid || '::' || NEW.topic;
BEGIN
    PERFORM pg_notify('dbos_notifications_channel', payload);
    RETURN NEW;
END;
$$;
CREATE FUNCTION dbos.send_message(destination_id text, message json, topic text DEFAULT NULL::text, message_id text DEFAULT NULL::text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_topic TEXT := COALESCE(topic, '__null__topic__');
    v_message_id TEXT := COALESCE(message_id, gen_random_uuid()::TEXT);
BEGIN
    INSERT INTO "dbos".notifications (
        destination_uuid, topic, message, message_uuid, serialization
    ) VALUES (
        destination_id, v_topic, message, v_message_id, 'portable_json'
    )
    ON CONFLICT (message_uuid) DO NOTHING;
    UPDATE "dbos".workflow_status
    -- Status is tested in SET, not WHERE, so the planner cannot scan idx_workflow_status_suspended.
    SET delay_until_epoch_ms = CASE WHEN status = 'SUSPENDED' THEN 0 ELSE delay_until_epoch_ms END
    WHERE workflow_uuid = destination_id
        AND suspend_key = v_topic;
EXCEPTION
    WHEN foreign_key_violation THEN
        RAISE EXCEPTION 'DBOS non-existent workflow'
            USING DETAIL = format('Destination workflow %s does not exist', destination_id),
                ERRCODE = 'foreign_key_violation';
END;
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE dbos.application_versions (
    version_id text NOT NULL,
    version_name text NOT NULL,
    version_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text
);
CREATE TABLE dbos.dbos_migrations (
    version bigint NOT NULL
);
CREATE TABLE dbos.durable_object_state (
    application_name text NOT NULL,
    object_name text NOT NULL,
    object_id text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.event_dispatch_kv (
    service_name text NOT NULL,
    workflow_fn_name text NOT NULL,
    key text NOT NULL,
    value text,
    update_seq numeric(38,0),
    update_time numeric(38,15)
);
CREATE TABLE dbos.external_objects (
    object_key text NOT NULL,
    store_id text NOT NULL,
    workflow_uuid text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE dbos.notifications (
    message_uuid text DEFAULT gen_random_uuid() NOT NULL,
    destination_uuid text NOT NULL,
    topic text,
    message text NOT NULL,
    created_at_epoch_ms bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    serialization text,
    consumed boolean DEFAULT false NOT NULL,
    consumed_by_function_id integer
);
CREATE TABLE dbos.operation_outputs (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    function_name text DEFAULT ''::text NOT NULL,
    output text,
    error text,
    child_workflow_id text,
    started_at_epoch_ms bigint,
    completed_at_epoch_ms bigint,
    serialization text,
    application_name text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.queues (
    queue_id text DEFAULT (gen_random_uuid())::text NOT NULL,
    name text NOT NULL,
    concurrency integer,
    worker_concurrency integer,
    rate_limit_max integer,
    rate_limit_period_sec double precision,
    priority_enabled boolean DEFAULT false NOT NULL,
    partition_queue boolean DEFAULT false NOT NULL,
    polling_interval_sec double precision DEFAULT 1.0 NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text,
    partition_concurrency integer,
    partition_worker_concurrency integer,
    partition_rate_limit_max integer,
    partition_rate_limit_period_sec double precision
);
CREATE TABLE dbos.streams (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    "offset" integer NOT NULL,
    function_id integer DEFAULT 0 NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_events (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_events_history (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_input (
    workflow_uuid text NOT NULL,
    inputs text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.workflow_output (
    workflow_uuid text NOT NULL,
    output text,
    error text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.workflow_schedules (
    schedule_id text NOT NULL,
    schedule_name text NOT NULL,
    workflow_name text NOT NULL,
    workflow_class_name text,
    schedule text NOT NULL,
    status text DEFAULT 'ACTIVE'::text NOT NULL,
    context text NOT NULL,
    last_fired_at text,
    automatic_backfill boolean DEFAULT false NOT NULL,
    cron_timezone text,
    queue_name text,
    application_name text,
    object_name text,
    object_id text,
    queue_partition_key text
);
CREATE TABLE dbos.workflow_status (
    workflow_uuid text NOT NULL,
    status text,
    name text,
    authenticated_user text,
    assumed_role text,
    authenticated_roles text,
    request text,
    output text,
    error text,
    executor_id text,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    application_version text,
    application_id text,
    class_name character varying(255) DEFAULT NULL::character varying,
    config_name character varying(255) DEFAULT NULL::character varying,
    recovery_attempts bigint DEFAULT 0,
    queue_name text,
    workflow_timeout_ms bigint,
    workflow_deadline_epoch_ms bigint,
    inputs text,
    started_at_epoch_ms bigint,
    deduplication_id text,
    priority integer DEFAULT 0 NOT NULL,
    queue_partition_key text,
    forked_from text,
    owner_xid text,
    parent_workflow_id text,
    serialization text,
    delay_until_epoch_ms bigint,
    was_forked_from boolean DEFAULT false NOT NULL,
    rate_limited boolean DEFAULT false NOT NULL,
    completed_at bigint,
    attributes jsonb,
    schedule_name text,
    debounce_deadline_epoch_ms bigint,
    is_debounced boolean DEFAULT false NOT NULL,
    application_name text,
    creator_xid text,
    suspend_key text,
    archive_pending boolean,
    result_waiter_ids text[],
    object_name text,
    object_id text
);
CREATE TABLE public.goulot_documents (
    run text NOT NULL,
    name text NOT NULL,
    json text NOT NULL
);
CREATE TABLE public.goulot_runs (
    id text NOT NULL,
    owner text NOT NULL,
    idempotency_key text,
    fingerprint text NOT NULL,
    status text NOT NULL,
    created_at double precision NOT NULL,
    started_at double precision,
    finished_at double precision,
    objective_value double precision,
    seconds_spent double precision NOT NULL,
    stop_requested boolean NOT NULL,
    attempt integer NOT NULL,
    crashes integer NOT NULL,
    callback_url text,
    callback_status text,
    error text
);
CREATE TABLE public.goulot_store (
    format integer NOT NULL
);
CREATE SEQUENCE public.goulot_store_format_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.goulot_store_format_seq OWNED BY public.goulot_store.format;
CREATE TABLE public.goulot_workers (
    id text NOT NULL,
    beats bigint NOT NULL
);
ALTER TABLE ONLY public.goulot_store ALTER COLUMN format SET DEFAULT nextval('public.goulot_store_format_seq'::regclass);
INSERT INTO dbos.application_versions VALUES ('bc4a721c-acb8-40b8-ba72-abd7b4229f5f', '1', 1797735459226, 1797735459226, 'goulot');
INSERT INTO dbos.dbos_migrations VALUES (142);
INSERT INTO dbos.queues VALUES ('30b0a860-71a8-4fc8-9e32-cea356bfc74a', 'solve', NULL, 1, NULL, NULL, true, false, 0.2, 1797735459285, 1797735459282, 'goulot', NULL, NULL, NULL, NULL);
INSERT INTO dbos.queues VALUES ('aafa11d4-8540-4a74-b4d1-4cb686a7c071', 'notify', NULL, 8, NULL, NULL, true, false, 1, 1797735459321, 1797735459319, 'goulot', NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_input VALUES ('solve-066307e79299ae467ecd6035e9309e03-0', '{"namedArgs":{},"positionalArgs":["066307e79299ae467ecd6035e9309e03",0]}', 1797735461333);
INSERT INTO dbos.workflow_input VALUES ('solve-066307e798860b004cc703d6ed74c855-0', '{"namedArgs":{},"positionalArgs":["066307e798860b004cc703d6ed74c855",0]}', 1797735461726);
INSERT INTO dbos.workflow_status VALUES ('solve-066307e79299ae467ecd6035e9309e03-0', 'PENDING', 'solve', NULL, NULL, NULL, NULL, NULL, NULL, 'host-f0255666', 1797735461332, 1797735461363, '1', NULL, NULL, NULL, 1, 'solve', NULL, NULL, NULL, 1797735461363, NULL, 2, NULL, NULL, '7cd242c0-613d-4dc8-8419-9e7961af8975', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'goulot', '3ea89092-838c-4786-aa03-6a4086264485', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('solve-066307e798860b004cc703d6ed74c855-0', 'ENQUEUED', 'solve', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797735461720, 1797735461720, '1', NULL, NULL, NULL, 0, 'solve', NULL, NULL, NULL, NULL, NULL, 2, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'goulot', 'be47be22-f1ee-455d-81f2-c85dad30abef', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.goulot_documents VALUES ('066307e773a908fef3d3e81c8204a00d', 'request', '{"problem":{"processing_times":[[5.0,9.0],[2.0,8.0]]}}');
INSERT INTO public.goulot_documents VALUES ('066307e773a908fef3d3e81c8204a00d', 'schedule', '{"method":"phd","sequence":["J2","J1"],"makespan":19.0,"objective":"makespan","objective_value":19.0,"lower_bound":19.0,"gap_percent":0.0,"proven_optimal":true,"total_flow_time":29.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M2","load":17.0,"utilization":0.8947},"candidates":[{"method":"phd","makespan":19.0,"objective_value":19.0,"pivot_machine":"M2"},{"method":"cds","makespan":19.0,"objective_value":19.0},{"method":"neh","makespan":19.0,"objective_value":19.0}],"machines":[{"id":"M1","load":7.0,"idle":12.0,"utilization":0.3684,"working_time":19.0,"changeover_time":0.0},{"id":"M2","load":17.0,"idle":2.0,"utilization":0.8947,"working_time":19.0,"changeover_time":0.0}],"jobs":[{"id":"J2","start":0.0,"end":10.0,"waiting":0.0,"tardiness":0.0},{"id":"J1","start":2.0,"end":19.0,"waiting":3.0,"tardiness":0.0}],"warnings":[],"solve_seconds":0.000941,"gantt":[{"job":"J2","machine":"M1","kind":"processing","start":0.0,"end":2.0,"critical":true},{"job":"J2","machine":"M2","kind":"processing","start":2.0,"end":10.0,"critical":true},{"job":"J1","machine":"M1","kind":"processing","start":2.0,"end":7.0,"critical":false},{"job":"J1","machine":"M2","kind":"processing","start":10.0,"end":19.0,"critical":true}]}');
INSERT INTO public.goulot_documents VALUES ('066307e773a908fef3d3e81c8204a00d', 'progress', '{"seconds":0.000941,"value":19.0,"lower_bound":19.0,"sequence":["J2","J1"]}');
INSERT INTO public.goulot_documents VALUES ('066307e787589c99402434d4a1a420d7', 'request', '{"include_gantt":false,"method":"optimize","problem":{"processing_times":[[50.0,78.0,36.0,85.0,9.0,75.0,46.0,73.0,71.0,7.0,49.0,3.0,60.0,12.0,75.0,31.0,70.0,20.0,88.0,9.0],[90.0,56.0,43.0,88.0,92.0,64.0,94.0,3.0,49.0,40.0,49.0,53.0,88.0,47.0,19.0,61.0,78.0,78.0,30.0,41.0],[39.0,9.0,10.0,60.0,98.0,96.0,6.0,56.0,36.0,33.0,15.0,59.0,15.0,46.0,60.0,47.0,41.0,38.0,34.0,22.0],[34.0,43.0,19.0,98.0,44.0,95.0,19.0,73.0,87.0,64.0,18.0,7.0,26.0,17.0,87.0,32.0,9.0,26.0,33.0,34.0],[66.0,84.0,55.0,4.0,51.0,22.0,20.0,80.0,8.0,5.0,65.0,65.0,11.0,43.0,27.0,34.0,47.0,64.0,21.0,83.0],[81.0,73.0,48.0,99.0,8.0,41.0,51.0,82.0,25.0,25.0,55.0,58.0,16.0,16.0,48.0,69.0,94.0,62.0,7.0,55.0],[27.0,66.0,85.0,53.0,31.0,26.0,85.0,36.0,76.0,89.0,1.0,24.0,55.0,91.0,72.0,32.0,26.0,11.0,94.0,3.0],[48.0,38.0,70.0,21.0,15.0,33.0,92.0,98.0,73.0,95.0,79.0,55.0,59.0,94.0,88.0,1.0,65.0,38.0,10.0,8.0],[46.0,83.0,82.0,33.0,47.0,68.0,43.0,90.0,80.0,58.0,10.0,26.0,81.0,73.0,48.0,1.0,17.0,68.0,73.0,75.0],[68.0,57.0,39.0,53.0,31.0,9.0,75.0,46.0,6.0,83.0,37.0,40.0,53.0,89.0,59.0,80.0,42.0,37.0,85.0,30.0],[48.0,97.0,91.0,63.0,80.0,81.0,70.0,10.0,6.0,28.0,77.0,89.0,92.0,12.0,74.0,19.0,59.0,74.0,82.0,57.0],[92.0,52.0,82.0,18.0,83.0,28.0,70.0,46.0,33.0,35.0,80.0,94.0,23.0,58.0,86.0,57.0,80.0,9.0,62.0,65.0],[78.0,77.0,85.0,45.0,20.0,61.0,36.0,65.0,79.0,74.0,79.0,51.0,55.0,25.0,49.0,98.0,7.0,65.0,99.0,89.0],[84.0,13.0,17.0,29.0,84.0,69.0,31.0,83.0,10.0,5.0,84.0,74.0,79.0,24.0,94.0,37.0,75.0,16.0,67.0,60.0],[93.0,12.0,6.0,43.0,69.0,37.0,76.0,75.0,93.0,6.0,93.0,54.0,13.0,55.0,15.0,31.0,63.0,38.0,61.0,90.0],[39.0,2.0,54.0,41.0,49.0,57.0,63.0,47.0,65.0,9.0,21.0,86.0,89.0,1.0,95.0,51.0,96.0,85.0,10.0,84.0],[43.0,65.0,87.0,80.0,93.0,36.0,89.0,61.0,26.0,3.0,85.0,22.0,2.0,67.0,41.0,66.0,7.0,50.0,4.0,74.0],[1.0,93.0,85.0,4.0,39.0,80.0,46.0,28.0,73.0,2.0,64.0,83.0,17.0,3.0,94.0,38.0,10.0,62.0,70.0,17.0],[65.0,39.0,4.0,31.0,13.0,96.0,25.0,59.0,42.0,35.0,46.0,19.0,97.0,1.0,15.0,62.0,47.0,39.0,31.0,2.0],[87.0,1.0,72.0,19.0,88.0,74.0,88.0,22.0,18.0,41.0,35.0,44.0,41.0,71.0,71.0,72.0,38.0,97.0,49.0,19.0]]},"time_limit_seconds":100.0}');
INSERT INTO public.goulot_documents VALUES ('066307e787589c99402434d4a1a420d7', 'schedule', '{"method":"optimize","sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"],"makespan":2297.0,"objective":"makespan","objective_value":2297.0,"lower_bound":2073.0,"gap_percent":10.8056,"proven_optimal":false,"total_flow_time":35831.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M15","load":1217.0,"utilization":0.5298},"candidates":[{"method":"phd","makespan":2501.0,"objective_value":2501.0,"pivot_machine":"M9"},{"method":"cds","makespan":2579.0,"objective_value":2579.0},{"method":"neh","makespan":2410.0,"objective_value":2410.0},{"method":"optimize","makespan":2297.0,"objective_value":2297.0}],"machines":[{"id":"M1","load":1179.0,"idle":1118.0,"utilization":0.5133,"working_time":2297.0,"changeover_time":0.0},{"id":"M2","load":1038.0,"idle":1259.0,"utilization":0.4519,"working_time":2297.0,"changeover_time":0.0},{"id":"M3","load":1070.0,"idle":1227.0,"utilization":0.4658,"working_time":2297.0,"changeover_time":0.0},{"id":"M4","load":967.0,"idle":1330.0,"utilization":0.421,"working_time":2297.0,"changeover_time":0.0},{"id":"M5","load":1044.0,"idle":1253.0,"utilization":0.4545,"working_time":2297.0,"changeover_time":0.0},{"id":"M6","load":1148.0,"idle":1149.0,"utilization":0.4998,"working_time":2297.0,"changeover_time":0.0},{"id":"M7","load":1125.0,"idle":1172.0,"utilization":0.4898,"working_time":2297.0,"changeover_time":0.0},{"id":"M8","load":1133.0,"idle":1164.0,"utilization":0.4933,"working_time":2297.0,"changeover_time":0.0},{"id":"M9","load":956.0,"idle":1341.0,"utilization":0.4162,"working_time":2297.0,"changeover_time":0.0},{"id":"M10","load":737.0,"idle":1560.0,"utilization":0.3209,"working_time":2297.0,"changeover_time":0.0},{"id":"M11","load":1042.0,"idle":1255.0,"utilization":0.4536,"working_time":2297.0,"changeover_time":0.0},{"id":"M12","load":1006.0,"idle":1291.0,"utilization":0.438,"working_time":2297.0,"changeover_time":0.0},{"id":"M13","load":972.0,"idle":1325.0,"utilization":0.4232,"working_time":2297.0,"changeover_time":0.0},{"id":"M14","load":845.0,"idle":1452.0,"utilization":0.3679,"working_time":2297.0,"changeover_time":0.0},{"id":"M15","load":1217.0,"idle":1080.0,"utilization":0.5298,"working_time":2297.0,"changeover_time":0.0},{"id":"M16","load":919.0,"idle":1378.0,"utilization":0.4001,"working_time":2297.0,"changeover_time":0.0},{"id":"M17","load":971.0,"idle":1326.0,"utilization":0.4227,"working_time":2297.0,"changeover_time":0.0},{"id":"M18","load":977.0,"idle":1320.0,"utilization":0.4253,"working_time":2297.0,"changeover_time":0.0},{"id":"M19","load":1010.0,"idle":1287.0,"utilization":0.4397,"working_time":2297.0,"changeover_time":0.0},{"id":"M20","load":917.0,"idle":1380.0,"utilization":0.3992,"working_time":2297.0,"changeover_time":0.0}],"jobs":[{"id":"J16","start":0.0,"end":1044.0,"waiting":0.0,"tardiness":0.0},{"id":"J18","start":39.0,"end":1099.0,"waiting":151.0,"tardiness":0.0},{"id":"J14","start":40.0,"end":1209.0,"waiting":134.0,"tardiness":0.0},{"id":"J7","start":124.0,"end":1246.0,"waiting":139.0,"tardiness":0.0},{"id":"J13","start":151.0,"end":1431.0,"waiting":43.0,"tardiness":0.0},{"id":"J8","start":229.0,"end":1439.0,"waiting":130.0,"tardiness":0.0},{"id":"J15","start":277.0,"end":1621.0,"waiting":321.0,"tardiness":0.0},{"id":"J9","start":370.0,"end":1696.0,"waiting":224.0,"tardiness":0.0},{"id":"J6","start":416.0,"end":1751.0,"waiting":322.0,"tardiness":0.0},{"id":"J20","start":497.0,"end":1829.0,"waiting":285.0,"tardiness":0.0},{"id":"J17","start":584.0,"end":1903.0,"waiting":318.0,"tardiness":0.0},{"id":"J12","start":627.0,"end":1968.0,"waiting":188.0,"tardiness":0.0},{"id":"J10","start":719.0,"end":1998.0,"waiting":260.0,"tardiness":0.0},{"id":"J11","start":787.0,"end":2106.0,"waiting":110.0,"tardiness":0.0},{"id":"J5","start":835.0,"end":2189.0,"waiting":499.0,"tardiness":0.0},{"id":"J1","start":901.0,"end":2198.0,"waiting":350.0,"tardiness":0.0},{"id":"J2","start":951.0,"end":2239.0,"waiting":125.0,"tardiness":0.0},{"id":"J4","start":1041.0,"end":2273.0,"waiting":367.0,"tardiness":0.0},{"id":"J3","start":1075.0,"end":2295.0,"waiting":400.0,"tardiness":0.0},{"id":"J19","start":1114.0,"end":2297.0,"waiting":415.0,"tardiness":0.0}],"history":[{"seconds":0.00172,"value":2410.0},{"seconds":0.014086,"value":2312.0},{"seconds":0.025537,"value":2308.0},{"seconds":0.031791,"value":2303.0},{"seconds":0.03335,"value":2301.0},{"seconds":0.041865,"value":2298.0},{"seconds":0.054006,"value":2297.0}],"stop_reason":"stopped","warnings":[],"solve_seconds":0.541892}');
INSERT INTO public.goulot_documents VALUES ('066307e787589c99402434d4a1a420d7', 'progress', '{"seconds":0.054006,"value":2297.0,"lower_bound":2073.0,"sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"]}');
INSERT INTO public.goulot_documents VALUES ('066307e79299ae467ecd6035e9309e03', 'request', '{"include_gantt":false,"method":"optimize","problem":{"processing_times":[[50.0,78.0,36.0,85.0,9.0,75.0,46.0,73.0,71.0,7.0,49.0,3.0,60.0,12.0,75.0,31.0,70.0,20.0,88.0,9.0],[90.0,56.0,43.0,88.0,92.0,64.0,94.0,3.0,49.0,40.0,49.0,53.0,88.0,47.0,19.0,61.0,78.0,78.0,30.0,41.0],[39.0,9.0,10.0,60.0,98.0,96.0,6.0,56.0,36.0,33.0,15.0,59.0,15.0,46.0,60.0,47.0,41.0,38.0,34.0,22.0],[34.0,43.0,19.0,98.0,44.0,95.0,19.0,73.0,87.0,64.0,18.0,7.0,26.0,17.0,87.0,32.0,9.0,26.0,33.0,34.0],[66.0,84.0,55.0,4.0,51.0,22.0,20.0,80.0,8.0,5.0,65.0,65.0,11.0,43.0,27.0,34.0,47.0,64.0,21.0,83.0],[81.0,73.0,48.0,99.0,8.0,41.0,51.0,82.0,25.0,25.0,55.0,58.0,16.0,16.0,48.0,69.0,94.0,62.0,7.0,55.0],[27.0,66.0,85.0,53.0,31.0,26.0,85.0,36.0,76.0,89.0,1.0,24.0,55.0,91.0,72.0,32.0,26.0,11.0,94.0,3.0],[48.0,38.0,70.0,21.0,15.0,33.0,92.0,98.0,73.0,95.0,79.0,55.0,59.0,94.0,88.0,1.0,65.0,38.0,10.0,8.0],[46.0,83.0,82.0,33.0,47.0,68.0,43.0,90.0,80.0,58.0,10.0,26.0,81.0,73.0,48.0,1.0,17.0,68.0,73.0,75.0],[68.0,57.0,39.0,53.0,31.0,9.0,75.0,46.0,6.0,83.0,37.0,40.0,53.0,89.0,59.0,80.0,42.0,37.0,85.0,30.0],[48.0,97.0,91.0,63.0,80.0,81.0,70.0,10.0,6.0,28.0,77.0,89.0,92.0,12.0,74.0,19.0,59.0,74.0,82.0,57.0],[92.0,52.0,82.0,18.0,83.0,28.0,70.0,46.0,33.0,35.0,80.0,94.0,23.0,58.0,86.0,57.0,80.0,9.0,62.0,65.0],[78.0,77.0,85.0,45.0,20.0,61.0,36.0,65.0,79.0,74.0,79.0,51.0,55.0,25.0,49.0,98.0,7.0,65.0,99.0,89.0],[84.0,13.0,17.0,29.0,84.0,69.0,31.0,83.0,10.0,5.0,84.0,74.0,79.0,24.0,94.0,37.0,75.0,16.0,67.0,60.0],[93.0,12.0,6.0,43.0,69.0,37.0,76.0,75.0,93.0,6.0,93.0,54.0,13.0,55.0,15.0,31.0,63.0,38.0,61.0,90.0],[39.0,2.0,54.0,41.0,49.0,57.0,63.0,47.0,65.0,9.0,21.0,86.0,89.0,1.0,95.0,51.0,96.0,85.0,10.0,84.0],[43.0,65.0,87.0,80.0,93.0,36.0,89.0,61.0,26.0,3.0,85.0,22.0,2.0,67.0,41.0,66.0,7.0,50.0,4.0,74.0],[1.0,93.0,85.0,4.0,39.0,80.0,46.0,28.0,73.0,2.0,64.0,83.0,17.0,3.0,94.0,38.0,10.0,62.0,70.0,17.0],[65.0,39.0,4.0,31.0,13.0,96.0,25.0,59.0,42.0,35.0,46.0,19.0,97.0,1.0,15.0,62.0,47.0,39.0,31.0,2.0],[87.0,1.0,72.0,19.0,88.0,74.0,88.0,22.0,18.0,41.0,35.0,44.0,41.0,71.0,71.0,72.0,38.0,97.0,49.0,19.0]]},"time_limit_seconds":2.0}');
INSERT INTO public.goulot_documents VALUES ('066307e79299ae467ecd6035e9309e03', 'schedule', '{"method":"optimize","sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"],"makespan":2297.0,"objective":"makespan","objective_value":2297.0,"lower_bound":1996.0,"gap_percent":15.0802,"proven_optimal":false,"total_flow_time":35831.0,"total_tardiness":0.0,"late_jobs":[],"changeover_time":0.0,"bottleneck":{"machine":"M15","load":1217.0,"utilization":0.5298},"candidates":[{"method":"phd","makespan":2501.0,"objective_value":2501.0,"pivot_machine":"M9"},{"method":"cds","makespan":2579.0,"objective_value":2579.0},{"method":"neh","makespan":2410.0,"objective_value":2410.0},{"method":"optimize","makespan":2297.0,"objective_value":2297.0}],"machines":[{"id":"M1","load":1179.0,"idle":1118.0,"utilization":0.5133,"working_time":2297.0,"changeover_time":0.0},{"id":"M2","load":1038.0,"idle":1259.0,"utilization":0.4519,"working_time":2297.0,"changeover_time":0.0},{"id":"M3","load":1070.0,"idle":1227.0,"utilization":0.4658,"working_time":2297.0,"changeover_time":0.0},{"id":"M4","load":967.0,"idle":1330.0,"utilization":0.421,"working_time":2297.0,"changeover_time":0.0},{"id":"M5","load":1044.0,"idle":1253.0,"utilization":0.4545,"working_time":2297.0,"changeover_time":0.0},{"id":"M6","load":1148.0,"idle":1149.0,"utilization":0.4998,"working_time":2297.0,"changeover_time":0.0},{"id":"M7","load":1125.0,"idle":1172.0,"utilization":0.4898,"working_time":2297.0,"changeover_time":0.0},{"id":"M8","load":1133.0,"idle":1164.0,"utilization":0.4933,"working_time":2297.0,"changeover_time":0.0},{"id":"M9","load":956.0,"idle":1341.0,"utilization":0.4162,"working_time":2297.0,"changeover_time":0.0},{"id":"M10","load":737.0,"idle":1560.0,"utilization":0.3209,"working_time":2297.0,"changeover_time":0.0},{"id":"M11","load":1042.0,"idle":1255.0,"utilization":0.4536,"working_time":2297.0,"changeover_time":0.0},{"id":"M12","load":1006.0,"idle":1291.0,"utilization":0.438,"working_time":2297.0,"changeover_time":0.0},{"id":"M13","load":972.0,"idle":1325.0,"utilization":0.4232,"working_time":2297.0,"changeover_time":0.0},{"id":"M14","load":845.0,"idle":1452.0,"utilization":0.3679,"working_time":2297.0,"changeover_time":0.0},{"id":"M15","load":1217.0,"idle":1080.0,"utilization":0.5298,"working_time":2297.0,"changeover_time":0.0},{"id":"M16","load":919.0,"idle":1378.0,"utilization":0.4001,"working_time":2297.0,"changeover_time":0.0},{"id":"M17","load":971.0,"idle":1326.0,"utilization":0.4227,"working_time":2297.0,"changeover_time":0.0},{"id":"M18","load":977.0,"idle":1320.0,"utilization":0.4253,"working_time":2297.0,"changeover_time":0.0},{"id":"M19","load":1010.0,"idle":1287.0,"utilization":0.4397,"working_time":2297.0,"changeover_time":0.0},{"id":"M20","load":917.0,"idle":1380.0,"utilization":0.3992,"working_time":2297.0,"changeover_time":0.0}],"jobs":[{"id":"J16","start":0.0,"end":1044.0,"waiting":0.0,"tardiness":0.0},{"id":"J18","start":39.0,"end":1099.0,"waiting":151.0,"tardiness":0.0},{"id":"J14","start":40.0,"end":1209.0,"waiting":134.0,"tardiness":0.0},{"id":"J7","start":124.0,"end":1246.0,"waiting":139.0,"tardiness":0.0},{"id":"J13","start":151.0,"end":1431.0,"waiting":43.0,"tardiness":0.0},{"id":"J8","start":229.0,"end":1439.0,"waiting":130.0,"tardiness":0.0},{"id":"J15","start":277.0,"end":1621.0,"waiting":321.0,"tardiness":0.0},{"id":"J9","start":370.0,"end":1696.0,"waiting":224.0,"tardiness":0.0},{"id":"J6","start":416.0,"end":1751.0,"waiting":322.0,"tardiness":0.0},{"id":"J20","start":497.0,"end":1829.0,"waiting":285.0,"tardiness":0.0},{"id":"J17","start":584.0,"end":1903.0,"waiting":318.0,"tardiness":0.0},{"id":"J12","start":627.0,"end":1968.0,"waiting":188.0,"tardiness":0.0},{"id":"J10","start":719.0,"end":1998.0,"waiting":260.0,"tardiness":0.0},{"id":"J11","start":787.0,"end":2106.0,"waiting":110.0,"tardiness":0.0},{"id":"J5","start":835.0,"end":2189.0,"waiting":499.0,"tardiness":0.0},{"id":"J1","start":901.0,"end":2198.0,"waiting":350.0,"tardiness":0.0},{"id":"J2","start":951.0,"end":2239.0,"waiting":125.0,"tardiness":0.0},{"id":"J4","start":1041.0,"end":2273.0,"waiting":367.0,"tardiness":0.0},{"id":"J3","start":1075.0,"end":2295.0,"waiting":400.0,"tardiness":0.0},{"id":"J19","start":1114.0,"end":2297.0,"waiting":415.0,"tardiness":0.0}],"history":[{"seconds":0.00148,"value":2410.0},{"seconds":0.011016,"value":2320.0},{"seconds":0.015643,"value":2312.0},{"seconds":0.016908,"value":2311.0},{"seconds":0.018735,"value":2308.0},{"seconds":0.018912,"value":2306.0},{"seconds":0.023248,"value":2297.0}],"warnings":[],"solve_seconds":0.251412}');
INSERT INTO public.goulot_documents VALUES ('066307e79299ae467ecd6035e9309e03', 'progress', '{"seconds":0.023248,"value":2297.0,"lower_bound":1996.0,"sequence":["J16","J18","J14","J7","J13","J8","J15","J9","J6","J20","J17","J12","J10","J11","J5","J1","J2","J4","J3","J19"]}');
INSERT INTO public.goulot_documents VALUES ('066307e798860b004cc703d6ed74c855', 'request', '{"objective":"total_tardiness","problem":{"calendar":{"closed_dates":["2027-03-09"],"shifts":[{"days":["mon","tue"],"end":"14:00","start":"06:00"}]},"jobs":[{"id":"WO-1","processing_times":[60.5]},{"due_at":"2027-03-01T07:00:00","id":"WO-2","processing_times":[90.0]}],"machines":[{"default_changeover_time":5.0,"id":"Fr\u00e4se"}],"start":"2027-03-01T06:00:00+01:00","time_zone":"Europe/Paris"}}');
INSERT INTO public.goulot_runs VALUES ('066307e773a908fef3d3e81c8204a00d', '909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6', 'a7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e', '9eef44f2cda7314a1e6d3b2f756799e7dfc8be14bfa31abf6e1044a7c4dc4079', 'completed', 1797735459.3017733, 1797735460.526559, 1797735460.5405369, 19, 0.000941, false, 1, 0, NULL, NULL, NULL);
INSERT INTO public.goulot_runs VALUES ('066307e787589c99402434d4a1a420d7', '909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6', NULL, 'bd6acc59ef022be0209307615add3c1a70f3891644f9a0ca99dc22c652d23526', 'stopped', 1797735460.5918262, 1797735460.7483895, 1797735461.3010135, 2297, 0.541892, true, 1, 0, NULL, NULL, NULL);
INSERT INTO public.goulot_runs VALUES ('066307e79299ae467ecd6035e9309e03', '909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6', NULL, '9bc4becbc9f135e582a298efd66deab2bf9589e2c545d8aaa2441465885b848e', 'running', 1797735461.3293805, 1797735461.3779798, NULL, 2297, 0.2518557130006229, false, 1, 0, NULL, NULL, NULL);
INSERT INTO public.goulot_runs VALUES ('066307e798860b004cc703d6ed74c855', '909014de2bfd5898a32238cbc8c1e94b4d792631daf58f740d167f670433fae6', NULL, '17bff0bd7b566b18630c0db062f6be2d0da2001973701bf2621b0aa41cc54119', 'queued', 1797735461.7175918, NULL, NULL, NULL, 0, false, 0, 0, NULL, NULL, NULL);
INSERT INTO public.goulot_store VALUES (1);
INSERT INTO public.goulot_workers VALUES ('host-f0255666', 2);
SELECT pg_catalog.setval('public.goulot_store_format_seq', 1, false);
ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_pkey PRIMARY KEY (version_id);
ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_version_name_key UNIQUE (version_name);
ALTER TABLE ONLY dbos.dbos_migrations
    ADD CONSTRAINT dbos_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY dbos.durable_object_state
    ADD CONSTRAINT durable_object_state_pkey PRIMARY KEY (application_name, object_name, object_id, key);
ALTER TABLE ONLY dbos.event_dispatch_kv
    ADD CONSTRAINT event_dispatch_kv_pkey PRIMARY KEY (service_name, workflow_fn_name, key);
ALTER TABLE ONLY dbos.external_objects
    ADD CONSTRAINT external_objects_pkey PRIMARY KEY (store_id, object_key);
ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_pkey PRIMARY KEY (message_uuid);
ALTER TABLE ONLY dbos.operation_outputs
    ADD CONSTRAINT operation_outputs_pkey PRIMARY KEY (workflow_uuid, function_id);
ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_name_key UNIQUE (name);
ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (queue_id);
ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_pkey PRIMARY KEY (workflow_uuid, key, "offset");
ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_pkey PRIMARY KEY (workflow_uuid, function_id, key);
ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_pkey PRIMARY KEY (workflow_uuid, key);
ALTER TABLE ONLY dbos.workflow_input
    ADD CONSTRAINT workflow_input_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY dbos.workflow_output
    ADD CONSTRAINT workflow_output_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_pkey PRIMARY KEY (schedule_id);
ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_schedule_name_key UNIQUE (schedule_name);
ALTER TABLE ONLY dbos.workflow_status
    ADD CONSTRAINT workflow_status_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY public.goulot_documents
    ADD CONSTRAINT goulot_documents_pkey PRIMARY KEY (run, name);
ALTER TABLE ONLY public.goulot_runs
    ADD CONSTRAINT goulot_runs_owner_idempotency_key_key UNIQUE (owner, idempotency_key);
ALTER TABLE ONLY public.goulot_runs
    ADD CONSTRAINT goulot_runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.goulot_store
    ADD CONSTRAINT goulot_store_pkey PRIMARY KEY (format);
ALTER TABLE ONLY public.goulot_workers
    ADD CONSTRAINT goulot_workers_pkey PRIMARY KEY (id);
CREATE INDEX idx_application_versions_owner_timestamp ON dbos.application_versions USING btree (application_name, version_timestamp DESC);
CREATE INDEX idx_application_versions_timestamp ON dbos.application_versions USING btree (version_timestamp DESC);
CREATE INDEX idx_external_objects_store_created_at ON dbos.external_objects USING btree (store_id, created_at);
CREATE INDEX idx_operation_outputs_completed_at_function_name_v2 ON dbos.operation_outputs USING btree (completed_at_epoch_ms, function_name) INCLUDE (application_name);
CREATE INDEX idx_operation_outputs_retention ON dbos.operation_outputs USING btree (retention_timestamp);
CREATE INDEX idx_workflow_input_retention ON dbos.workflow_input USING btree (retention_timestamp);
CREATE INDEX idx_workflow_output_retention ON dbos.workflow_output USING btree (retention_timestamp);
CREATE INDEX idx_workflow_status_archive_pending ON dbos.workflow_status USING btree (application_name, completed_at, workflow_uuid) WHERE (archive_pending IS TRUE);
CREATE INDEX idx_workflow_status_attributes ON dbos.workflow_status USING gin (attributes) WHERE (attributes IS NOT NULL);
CREATE INDEX idx_workflow_status_completed_at ON dbos.workflow_status USING btree (completed_at) WHERE (completed_at IS NOT NULL);
CREATE INDEX idx_workflow_status_deadline_v2 ON dbos.workflow_status USING btree (workflow_deadline_epoch_ms) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text, 'DELAYED'::text, 'SUSPENDED'::text])) AND (workflow_deadline_epoch_ms IS NOT NULL));
CREATE INDEX idx_workflow_status_delayed ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'DELAYED'::text);
CREATE INDEX idx_workflow_status_failed ON dbos.workflow_status USING btree (status, created_at) WHERE (status = ANY (ARRAY['ERROR'::text, 'CANCELLED'::text, 'MAX_RECOVERY_ATTEMPTS_EXCEEDED'::text]));
CREATE INDEX idx_workflow_status_forked_from ON dbos.workflow_status USING btree (forked_from) WHERE (forked_from IS NOT NULL);
CREATE INDEX idx_workflow_status_in_flight_v2 ON dbos.workflow_status USING btree (queue_name, status, priority, created_at) INCLUDE (application_name) WHERE (status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text]));
CREATE INDEX idx_workflow_status_object ON dbos.workflow_status USING btree (object_name, created_at) INCLUDE (application_name) WHERE (object_name IS NOT NULL);
CREATE INDEX idx_workflow_status_object_id ON dbos.workflow_status USING btree (object_id, created_at) INCLUDE (application_name) WHERE (object_id IS NOT NULL);
CREATE INDEX idx_workflow_status_parent_workflow_id ON dbos.workflow_status USING btree (parent_workflow_id) WHERE (parent_workflow_id IS NOT NULL);
CREATE INDEX idx_workflow_status_partition_dequeue_v3 ON dbos.workflow_status USING btree (queue_name, status, queue_partition_key, priority, created_at, workflow_uuid) INCLUDE (application_name) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text])) AND (queue_partition_key IS NOT NULL));
CREATE INDEX idx_workflow_status_pending ON dbos.workflow_status USING btree (created_at) WHERE (status = 'PENDING'::text);
CREATE INDEX idx_workflow_status_rate_limited ON dbos.workflow_status USING btree (queue_name, started_at_epoch_ms) WHERE (rate_limited = true);
CREATE INDEX idx_workflow_status_schedule_name ON dbos.workflow_status USING btree (schedule_name) WHERE (schedule_name IS NOT NULL);
CREATE INDEX idx_workflow_status_started_at ON dbos.workflow_status USING btree (started_at_epoch_ms) WHERE (started_at_epoch_ms IS NOT NULL);
CREATE INDEX idx_workflow_status_suspended ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'SUSPENDED'::text);
CREATE INDEX idx_workflow_topic ON dbos.notifications USING btree (destination_uuid, topic);
CREATE UNIQUE INDEX uq_application_versions_owner_version ON dbos.application_versions USING btree (application_name, version_name) WHERE (application_name IS NOT NULL);
CREATE UNIQUE INDEX uq_application_versions_unclaimed_version ON dbos.application_versions USING btree (version_name) WHERE (application_name IS NULL);
CREATE UNIQUE INDEX uq_workflow_status_dedup_id ON dbos.workflow_status USING btree (queue_name, deduplication_id) WHERE (deduplication_id IS NOT NULL);
CREATE INDEX workflow_status_created_at_index ON dbos.workflow_status USING btree (created_at);
CREATE INDEX goulot_runs_by_owner ON public.goulot_runs USING btree (owner, id);
CREATE INDEX ix_goulot_runs_status ON public.goulot_runs USING btree (status);
CREATE TRIGGER dbos_notifications_trigger AFTER INSERT ON dbos.notifications FOR EACH ROW EXECUTE FUNCTION dbos.notifications_function();
ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_destination_uuid_fkey FOREIGN KEY (destination_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.goulot_documents
    ADD CONSTRAINT goulot_documents_run_fkey FOREIGN KEY (run) REFERENCES public.goulot_runs(id) ON DELETE CASCADE;
