-- The statement with which the second migration's release makes its schema, then every row of its tables.
do $migration$ declare clashes text; begin
  perform pg_advisory_xact_lock(hashtext('capward migrations'), hashtext('capward'));
  if not exists (select from pg_proc where pronamespace = (select oid from pg_namespace where nspname = 'capward') and proname = 'be_durable') then 
  select string_agg(taken, ', ' order by taken) into clashes from (
    select relname::text from pg_class where relnamespace = (select oid from pg_namespace where nspname = 'capward') and relname in ('migrations', 'tokens', 'revocations', 'holdings')
    union select typname::text from pg_type
      where typnamespace = (select oid from pg_namespace where nspname = 'capward') and typname in ('migrations', 'tokens', 'revocations', 'holdings')
    union select proname || '()' from pg_proc where pronamespace = (select oid from pg_namespace where nspname = 'capward')
      and proname in ('issue', 'look_up', 'revoke', 'poll', 'list', 'prune', 'trade') and oidvectortypes(proargtypes) = 'json'
  ) as theirs (taken);
  if clashes is not null then
    raise exception using errcode = 'CW001', message = 'The schema "capward" already has ' || clashes
      || ', which Capward did not make. Give openStore a schema of its own, with the option "schema".';
  end if;
  -- "if not exists" would ask for the right to make schemas even where this one is there.
  if (select oid from pg_namespace where nspname = 'capward') is null then create schema "capward"; end if;
  create table "capward".migrations (
    version int primary key,
    applied_at timestamptz not null default now()
  );
  
create table "capward".tokens (
  id uuid primary key,
  hash bytea not null unique,
  parent uuid references "capward".tokens on delete cascade,
  chain uuid[] not null, -- its ancestors, oldest first, and itself
  document text not null,
  uses bigint,
  uses_left bigint, -- without those that processes hold; below 0 only after lost commits
  issued_at timestamptz not null default clock_timestamp(),
  expires_at timestamptz, -- never later than its parent's
  revoked_at timestamptz
);
create index on "capward".tokens (parent);
create index on "capward".tokens using gin (chain);

-- A process reads this from where it left off. The stamp tells it that its row is still the same one.
create table "capward".revocations (
  revision bigint primary key,
  stamp uuid not null default gen_random_uuid(),
  token uuid
);
insert into "capward".revocations (revision) values (0);

create table "capward".holdings (
  holder uuid primary key,
  process uuid not null,
  token uuid not null references "capward".tokens on delete cascade,
  seq bigint not null,
  held bigint not null, -- all that it has been given and has not given back
  stock bigint not null, -- of those, the most that it can still have unspent
  recalled_at timestamptz
);
create index on "capward".holdings (token);
create index on "capward".holdings (process) where recalled_at is not null;

create function "capward".ms(at timestamptz) returns double precision language sql stable as $f$
  select (extract(epoch from at) * 1000)::double precision
$f$;

create function "capward".state_of(t "capward".tokens) returns text language plpgsql stable as $f$ begin
  if exists (select from "capward".tokens a where a.id = any (t.chain) and a.revoked_at is not null) then
    return 'revoked';
  end if;
  return case when t.expires_at <= clock_timestamp() then 'expired' else 'live' end;
end $f$;

-- A standby may not have heard of a revocation.
create function "capward".primary_time() returns double precision language plpgsql as $f$ begin
  if pg_is_in_recovery() then raise exception 'this server is a standby'; end if;
  return "capward".ms(clock_timestamp());
end $f$;

-- A commit that is reported before it is on disk could be undone by a crash.
create function "capward".be_durable() returns void language plpgsql as $f$ begin
  if current_setting('synchronous_commit') = 'off' then
    perform set_config('synchronous_commit', 'on', true);
  end if;
end $f$;

create function "capward".issue(call json) returns json language plpgsql as $f$
declare above "capward".tokens;
begin
  perform "capward".be_durable();
  if call->>'parent' is not null then
    select * into above from "capward".tokens where id = (call->>'parent')::uuid for key share;
    if not found then return 'false'; end if;
  end if;
  insert into "capward".tokens (id, hash, parent, chain, document, uses, uses_left, expires_at) values (
    (call->>'id')::uuid, decode(call->>'hash', 'hex'), above.id, above.chain || (call->>'id')::uuid,
    call->>'document', (call->>'uses')::bigint, (call->>'uses')::bigint,
    least(above.expires_at, clock_timestamp() + (call->>'ms')::double precision * interval '1 ms'));
  return 'true';
end $f$;

create function "capward".look_up(call json) returns json language plpgsql stable as $f$ begin
  return json_build_object('now', "capward".primary_time(), 'token', (
    select json_build_object(
      'id', t.id, 'chain', t.chain, 'state', "capward".state_of(t), 'expiresAt', "capward".ms(t.expires_at),
      'documents', array(
        select a.document from "capward".tokens a where a.id = any (t.chain) order by cardinality(a.chain)),
      'hasBudget', exists (select from "capward".tokens a where a.id = any (t.chain) and a.uses is not null))
    from "capward".tokens t where t.hash = decode(call->>'hash', 'hex')));
end $f$;

create function "capward".revoke(call json) returns json language plpgsql as $f$ begin
  perform "capward".be_durable();
  -- Held until the commit, so that revisions become visible in order.
  perform pg_advisory_xact_lock(hashtext('capward revocations'), hashtext('capward'));
  update "capward".tokens set revoked_at = clock_timestamp()
    where id = (call->>'id')::uuid and revoked_at is null;
  if not found then
    return to_json(exists (select from "capward".tokens where id = (call->>'id')::uuid));
  end if;
  insert into "capward".revocations (revision, token)
    select max(revision) + 1, (call->>'id')::uuid from "capward".revocations;
  perform pg_notify('capward', 'capward');
  return 'true';
end $f$;

-- Stable, so that all of it is read in one snapshot.
create function "capward".poll(call json) returns json language plpgsql stable as $f$
declare seen bigint := call->'cursor'->>'revision';
begin
  return json_build_object(
    'now', "capward".primary_time(),
    'cursor', (select json_build_object('revision', revision, 'stamp', stamp)
      from "capward".revocations order by revision desc limit 1),
    'isIntact', exists (select from "capward".revocations
      where revision = seen and stamp = (call->'cursor'->>'stamp')::uuid),
    'revoked', array(select token from "capward".revocations where revision > seen and token is not null)
      || array(select asked::uuid from json_array_elements_text(call->'ids') asked
        where coalesce((select "capward".state_of(t) from "capward".tokens t where t.id = asked::uuid), 'revoked')
          = 'revoked'),
    'recalled', array(select holder from "capward".holdings
      where process = (call->>'process')::uuid and recalled_at is not null));
end $f$;

create function "capward".list(call json) returns json language plpgsql stable as $f$ begin
  return to_json(array(
    select json_build_object(
      'id', t.id, 'parent', t.parent, 'document', t.document, 'uses', t.uses, 'left', t.uses_left,
      'issuedAt', "capward".ms(t.issued_at), 'expiresAt', "capward".ms(t.expires_at), 'state', "capward".state_of(t))
    from "capward".tokens t where t.id > (call->>'after')::uuid order by t.id limit (call->>'limit')::int));
end $f$;

create function "capward".prune(call json) returns json language plpgsql as $f$
declare ended uuid[];
begin
  -- Locked in the order in which trades lock them.
  ended := array(select t.id from "capward".tokens t where "capward".state_of(t) <> 'live'
    order by t.id limit (call->>'limit')::int for update);
  ended := array(select t.id from "capward".tokens t where t.chain && ended);
  delete from "capward".tokens where id = any (ended);
  delete from "capward".revocations where revision < (select max(revision) from "capward".revocations);
  return to_json(cardinality(ended));
end $f$;

-- Asks all others who may hold uses of the spent budgets in this chain to give them back.
create function "capward".recall(asker uuid, ids uuid[], patience interval) returns boolean
language plpgsql as $f$
declare below uuid[] := array(select t.id from "capward".tokens t where t.chain && array(
  select a.id from "capward".tokens a where a.id = any (ids) and a.uses_left <= 0));
begin
  update "capward".holdings set recalled_at = clock_timestamp()
    where token = any (below) and holder <> asker and stock > 0 and recalled_at is null;
  if found then perform pg_notify('capward', 'capward'); end if;
  return exists (select from "capward".holdings where token = any (below) and holder <> asker
    and stock > 0 and recalled_at > clock_timestamp() - patience);
end $f$;

-- A holder says how many uses it keeps, spent or not. The rest of what it was given returns to the
-- budget, so a batch whose reply was lost comes back, and a repeated or late request does nothing.
create function "capward".trade(call json) returns json language plpgsql
-- Otherwise each statement with an array is planned again for every offer. A kept plan must use the
-- indexes even if it was made while the tables were small.
set plan_cache_mode = force_generic_plan set enable_seqscan = off as $f$
declare
  -- Read once: each look into the call parses all its offers.
  caller uuid := call->>'process';
  patience interval := (call->>'patience')::double precision * interval '1 ms';
  own uuid[] := array(select (each->>'token')::uuid from json_array_elements(call->'offers') each);
  offer record; mine "capward".holdings; ids uuid[]; back bigint; fresh bigint; is_awaited boolean;
  answers json[] := '{}';
begin
  perform "capward".be_durable();
  ids := array(select unnest(chain) from "capward".tokens where id = any (own));
  perform from "capward".tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update;
  for offer in select * from json_to_recordset(call->'offers') as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from "capward".tokens where id = offer.token;
    select * into mine from "capward".holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from "capward".tokens where id = any (ids);
      update "capward".tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from "capward".holdings where holder = offer.holder;
      else
        insert into "capward".holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := "capward".recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;
  return to_json(answers);
end $f$;

  insert into "capward".migrations (version) values (1); end if;
  if (
  exists (select from "capward".migrations where version = -2) and
  exists (select from pg_class where relnamespace = (select oid from pg_namespace where nspname = 'capward') and relname = 'capward_tokens_ended')) then return; end if;
  
  
  if exists (select from pg_catalog.pg_subscription_rel where srrelid in (
    '"capward".tokens'::regclass, '"capward".revocations'::regclass, '"capward".holdings'::regclass))
  then
    raise exception using errcode = 'CW002', message = 'The schema "capward" is a logical replica, '
      'which may not have heard of a revocation. Connect to the primary, or drop the subscription '
      'to make this the primary.';
  end if;
  for attempt in 1..60 loop
    begin
      perform set_config('lock_timeout', '100ms', true);
      create index if not exists capward_tokens_ended on "capward".tokens (((case when revoked_at is null then expires_at else '-infinity'::timestamptz end)))
    where (case when revoked_at is null then expires_at else '-infinity'::timestamptz end) is not null;
create or replace function "capward".primary_time() returns double precision language plpgsql as $f$ begin
  if pg_is_in_recovery() then raise exception 'this server is a standby'; end if;
  
  if exists (select from pg_catalog.pg_subscription_rel where srrelid in (
    '"capward".tokens'::regclass, '"capward".revocations'::regclass, '"capward".holdings'::regclass))
  then
    raise exception using errcode = 'CW002', message = 'The schema "capward" is a logical replica, '
      'which may not have heard of a revocation. Connect to the primary, or drop the subscription '
      'to make this the primary.';
  end if;
  return "capward".ms(clock_timestamp());
end $f$;

-- Each write begins with this. A weaker setting reports a commit that a crash or a failover can undo.
create or replace function "capward".be_durable() returns void language plpgsql as $f$ begin
  
  if exists (select from pg_catalog.pg_subscription_rel where srrelid in (
    '"capward".tokens'::regclass, '"capward".revocations'::regclass, '"capward".holdings'::regclass))
  then
    raise exception using errcode = 'CW002', message = 'The schema "capward" is a logical replica, '
      'which may not have heard of a revocation. Connect to the primary, or drop the subscription '
      'to make this the primary.';
  end if;
  if current_setting('synchronous_commit') not in ('on', 'remote_apply') then
    perform set_config('synchronous_commit', 'on', true);
  end if;
end $f$;

create or replace function "capward".revoke(call json) returns json language plpgsql as $f$
declare asked uuid := call->>'id'; is_news boolean;
begin
  perform "capward".be_durable();
  -- Before the lock that all revocations share, so that a locked row holds up no other.
  update "capward".tokens set revoked_at = clock_timestamp() where id = asked and revoked_at is null;
  is_news := found;
  -- Held until the commit, so that revisions become visible in order.
  perform pg_advisory_xact_lock(hashtext('capward revocations'), hashtext('capward'));
  -- Even with no news. The commit that revoked or pruned the token may not have reached the standby,
  -- and only a commit that has written waits for it.
  insert into "capward".revocations (revision, stamp, token)
    select max(revision) + 1, 
  (lpad(to_hex("capward".ms(clock_timestamp())::bigint), 12, '0') || '7'
    || substr(replace(gen_random_uuid()::text, '-', ''), 14))::uuid, case when is_news then asked end
    from "capward".revocations;
  if is_news then perform pg_notify('capward', 'capward'); end if;
  return to_json(is_news or exists (select from "capward".tokens where id = asked));
end $f$;

create or replace function "capward".prune(call json) returns json language plpgsql
-- The statistics seldom know how few tokens have ended. A bitmap would be built whole despite a limit.
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off
set jit = off as $f$
declare
  step int := call->>'limit';
  started timestamptz := clock_timestamp();
  old_stamp uuid := 
  (lpad(to_hex("capward".ms(started - interval '25 hours')::bigint), 12, '0') || '7'
    || substr(replace(gen_random_uuid()::text, '-', ''), 14))::uuid;
  is_newly_dated boolean := not exists (
    select from "capward".migrations where version = -2 and applied_at < started - interval '25 hours');
  levels text[] := '{}'; -- the deepest first; as text, since they differ in length
  level uuid[]; written text; deleted int; removed int := 0;
  oldest bigint; newest bigint; kept bigint;
begin
  perform "capward".be_durable();
  
  level := array(select id from "capward".tokens where (case when revoked_at is null then expires_at else '-infinity'::timestamptz end) <= started
    order by (case when revoked_at is null then expires_at else '-infinity'::timestamptz end) limit step for update skip locked);
  while cardinality(level) > 0 loop
    levels := level::text || levels;
    level := array(select c.id from unnest(level) above, lateral (
      select id from "capward".tokens where parent = above limit step for update skip locked) c limit step);
  end loop;
  foreach written in array levels loop
    level := array(select each from unnest(written::uuid[]) each
      where (select true from "capward".tokens where parent = each limit 1) is null);
    -- Without those that have a holding which someone else has locked.
    level := array(select unnest(level) except select token from (
      select holder, token from "capward".holdings where token = any (level)
      except select * from (
        select holder, token from "capward".holdings where token = any (level) for update skip locked) free
    ) locked);
    delete from "capward".tokens where id = any (level);
    get diagnostics deleted = row_count;
    removed := removed + deleted;
  end loop;
  
  select min(revision), max(revision) into oldest, newest from "capward".revocations;
  kept := coalesce(
    (select revision - 1 from "capward".revocations where revision <= oldest + step
      and case when substr(stamp::text, 15, 1) = '7' then stamp > old_stamp else is_newly_dated end
      order by revision limit 1),
    least(oldest + step, newest));
  begin
    -- All or none: a process that stood before a hole would not see it.
    perform from "capward".revocations where revision < kept for update nowait;
    delete from "capward".revocations where revision < kept;
  exception when lock_not_available then
    kept := oldest;
  end;
  if call->>'tellsRest' is null then return to_json(removed); end if;
  return json_build_object('removed', removed, 'rest', case
    when removed >= step or kept = oldest + step then 'more'
    when exists (select from "capward".tokens where (case when revoked_at is null then expires_at else '-infinity'::timestamptz end) <= started) then 'locked'
    else 'none' end);
end $f$;

create or replace function "capward".trade(call json) returns json language plpgsql
-- Otherwise each statement with an array is planned again for every offer. A kept plan must use the
-- indexes even if it was made while the tables were small.
set plan_cache_mode = force_generic_plan set enable_seqscan = off as $f$
declare
  -- Read once: each look into the call parses all its offers.
  caller uuid := call->>'process';
  patience interval := (call->>'patience')::double precision * interval '1 ms';
  offers json := call->'offers';
  started timestamptz := clock_timestamp();
  usual_timeout text := current_setting('lock_timeout');
  single json; own uuid[]; offer record; mine "capward".holdings; ids uuid[];
  back bigint; fresh bigint; is_awaited boolean; answers json[] := '{}';
begin
  perform "capward".be_durable();
  if call->>'skips' is null then
    
  own := array(select (each->>'token')::uuid from json_array_elements(offers) each);
  
  ids := array(select unnest(chain) from "capward".tokens where id = any (own));
  perform from "capward".tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update;
  for offer in select * from json_to_recordset(offers) as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from "capward".tokens where id = offer.token;
    select * into mine from "capward".holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from "capward".tokens where id = any (ids);
      update "capward".tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from "capward".holdings where holder = offer.holder;
      else
        insert into "capward".holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := "capward".recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;

  else
    
  begin
    perform set_config('lock_timeout', '50ms', true);
    
  own := array(select (each->>'token')::uuid from json_array_elements(offers) each);
  
  ids := array(select unnest(chain) from "capward".tokens where id = any (own));
  perform from "capward".tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update;
  for offer in select * from json_to_recordset(offers) as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from "capward".tokens where id = offer.token;
    select * into mine from "capward".holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from "capward".tokens where id = any (ids);
      update "capward".tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from "capward".holdings where holder = offer.holder;
      else
        insert into "capward".holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := "capward".recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;

  exception when lock_not_available then
    answers := '{}';
    perform set_config('lock_timeout', '20ms', true);
    for single in select json_array_elements(offers) loop
      begin
        if clock_timestamp() > started + interval '150 ms' then
          own := array[(single->>'token')::uuid];
          
  ids := array(select unnest(chain) from "capward".tokens where id = any (own));
  perform from "capward".tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update nowait;
        end if;
        offers := json_build_array(single);
        
  own := array(select (each->>'token')::uuid from json_array_elements(offers) each);
  
  ids := array(select unnest(chain) from "capward".tokens where id = any (own));
  perform from "capward".tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update;
  for offer in select * from json_to_recordset(offers) as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from "capward".tokens where id = offer.token;
    select * into mine from "capward".holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from "capward".tokens where id = any (ids);
      update "capward".tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from "capward".holdings where holder = offer.holder;
      else
        insert into "capward".holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := "capward".recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;

      exception when lock_not_available then
        answers := answers
          || json_build_object('fresh', 0, 'isAwaited', true, 'isGone', false, 'isBusy', true);
      end;
    end loop;
  end;
  perform set_config('lock_timeout', usual_timeout, true);
  end if;
  return to_json(answers);
end $f$;

alter function "capward".poll(json) set enable_seqscan = off set jit = off;
alter function "capward".revoke(json) set enable_seqscan = off set jit = off;

      insert into "capward".migrations (version) values (-2)
        on conflict (version) do update set applied_at = excluded.applied_at;
      return;
    exception
      when lock_not_available then perform pg_sleep(0.4);
      when insufficient_privilege then
        raise exception using errcode = 'CW003', message = 'The schema "capward" is from an earlier '
          'release, and this role may not migrate it (' || sqlerrm || '). Call openStore once as '
          'the role that owns its tables. Running replicas need not stop.';
    end;
  end loop;
  raise exception using errcode = 'lock_not_available',
    message = 'another transaction keeps "capward".tokens locked, so it cannot be migrated';
end $migration$;

truncate capward.migrations, capward.revocations;
insert into capward.migrations select * from json_populate_recordset(null::capward.migrations, $rows$[
{"version":1,"applied_at":"2026-12-25T00:34:05.107+00:00"},
{"version":-2,"applied_at":"2026-12-25T00:34:05.107+00:00"}
]$rows$);
insert into capward.tokens select * from json_populate_recordset(null::capward.tokens, $rows$[
{"id":"69374f68-8b95-47f2-a5ac-acccb186ab06","hash":"\\x8ffeb06b72be89121ea09fa1a82080e986eff2147242f0cfd55f8fb0cce02286","parent":"f5535172-6a63-4da3-bbc0-c3cbd03cf24e","chain":["f5535172-6a63-4da3-bbc0-c3cbd03cf24e","69374f68-8b95-47f2-a5ac-acccb186ab06"],"document":"{\"version\":1,\"allow\":{\"db.read\":[\"b\",\"c\"]},\"deny\":{}}","uses":null,"uses_left":null,"issued_at":"2026-12-25T00:34:05.253+00:00","expires_at":null,"revoked_at":null},
{"id":"2582a5a1-e72f-4fdc-82fb-01a0691c0822","hash":"\\x48849b341657f8ba5ce87d388864579b63d41773053f520638c7b543b158e351","parent":"3a96aad8-0a55-4759-98ad-497cea8631a5","chain":["3a96aad8-0a55-4759-98ad-497cea8631a5","2582a5a1-e72f-4fdc-82fb-01a0691c0822"],"document":"{\"version\":1,\"allow\":{\"db.read\":[\"a\"]},\"deny\":{}}","uses":null,"uses_left":null,"issued_at":"2026-12-25T00:34:05.262+00:00","expires_at":null,"revoked_at":null},
{"id":"65ed5649-4378-40d8-8930-798d2269d347","hash":"\\x02a293efd574e4c6483d7f1254f79b2f29cf30964186fb6e626e09fad668c286","parent":null,"chain":["65ed5649-4378-40d8-8930-798d2269d347"],"document":"{\"version\":1,\"allow\":{\"db.read\":[\"a\"]},\"deny\":{}}","uses":null,"uses_left":null,"issued_at":"2026-12-25T00:34:05.264+00:00","expires_at":"2026-12-25T00:34:05.264+00:00","revoked_at":null},
{"id":"3a96aad8-0a55-4759-98ad-497cea8631a5","hash":"\\x28499ea5ab8384ea7b3a6aacfe41e33c02ac4a77be5463b9751fb568a0b2e818","parent":null,"chain":["3a96aad8-0a55-4759-98ad-497cea8631a5"],"document":"{\"version\":1,\"allow\":{\"db.read\":[\"a\"]},\"deny\":{}}","uses":null,"uses_left":null,"issued_at":"2026-12-25T00:34:05.256+00:00","expires_at":null,"revoked_at":"2026-12-25T00:34:05.269+00:00"},
{"id":"f5535172-6a63-4da3-bbc0-c3cbd03cf24e","hash":"\\xc61805cf403697cca05552ea3f1ff172b8fac2d35f5bf8e5261a465638c27ae9","parent":null,"chain":["f5535172-6a63-4da3-bbc0-c3cbd03cf24e"],"document":"{\"version\":1,\"allow\":{\"db.read\":[\"a\",\"b\"],\"db.write\":true},\"deny\":{}}","uses":7,"uses_left":7,"issued_at":"2026-12-25T00:34:05.231+00:00","expires_at":null,"revoked_at":null}
]$rows$);
insert into capward.revocations select * from json_populate_recordset(null::capward.revocations, $rows$[
{"revision":0,"stamp":"f71bae6c-d3a5-4606-b4d1-0913082ffb2d","token":null},
{"revision":1,"stamp":"01a2aa9e-8557-7d8b-8296-fb630a1aa666","token":"3a96aad8-0a55-4759-98ad-497cea8631a5"},
{"revision":2,"stamp":"01a2aa9e-855c-74c5-a0a0-dfda950c1ec9","token":null}
]$rows$);
