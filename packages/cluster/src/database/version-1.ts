// The first migration. Databases have it as it is, so a change belongs in a new one.
import { CHANNEL } from "./types.js";

const tables = (s: string): string => `
create table ${s}.tokens (
  id uuid primary key,
  hash bytea not null unique,
  parent uuid references ${s}.tokens on delete cascade,
  chain uuid[] not null, -- its ancestors, oldest first, and itself
  document text not null,
  uses bigint,
  uses_left bigint, -- without those that processes hold; below 0 only after lost commits
  issued_at timestamptz not null default clock_timestamp(),
  expires_at timestamptz, -- never later than its parent's
  revoked_at timestamptz
);
create index on ${s}.tokens (parent);
create index on ${s}.tokens using gin (chain);

-- A process reads this from where it left off. The stamp tells it that its row is still the same one.
create table ${s}.revocations (
  revision bigint primary key,
  stamp uuid not null default gen_random_uuid(),
  token uuid
);
insert into ${s}.revocations (revision) values (0);

create table ${s}.holdings (
  holder uuid primary key,
  process uuid not null,
  token uuid not null references ${s}.tokens on delete cascade,
  seq bigint not null,
  held bigint not null, -- all that it has been given and has not given back
  stock bigint not null, -- of those, the most that it can still have unspent
  recalled_at timestamptz
);
create index on ${s}.holdings (token);
create index on ${s}.holdings (process) where recalled_at is not null;
`;

const shared = (s: string): string => `
create function ${s}.ms(at timestamptz) returns double precision language sql stable as $f$
  select (extract(epoch from at) * 1000)::double precision
$f$;

create function ${s}.state_of(t ${s}.tokens) returns text language plpgsql stable as $f$ begin
  if exists (select from ${s}.tokens a where a.id = any (t.chain) and a.revoked_at is not null) then
    return 'revoked';
  end if;
  return case when t.expires_at <= clock_timestamp() then 'expired' else 'live' end;
end $f$;

-- A standby may not have heard of a revocation.
create function ${s}.primary_time() returns double precision language plpgsql as $f$ begin
  if pg_is_in_recovery() then raise exception 'this server is a standby'; end if;
  return ${s}.ms(clock_timestamp());
end $f$;

-- A commit that is reported before it is on disk could be undone by a crash.
create function ${s}.be_durable() returns void language plpgsql as $f$ begin
  if current_setting('synchronous_commit') = 'off' then
    perform set_config('synchronous_commit', 'on', true);
  end if;
end $f$;
`;

const tokens = (s: string, name: string): string => `
create function ${s}.issue(call json) returns json language plpgsql as $f$
declare above ${s}.tokens;
begin
  perform ${s}.be_durable();
  if call->>'parent' is not null then
    select * into above from ${s}.tokens where id = (call->>'parent')::uuid for key share;
    if not found then return 'false'; end if;
  end if;
  insert into ${s}.tokens (id, hash, parent, chain, document, uses, uses_left, expires_at) values (
    (call->>'id')::uuid, decode(call->>'hash', 'hex'), above.id, above.chain || (call->>'id')::uuid,
    call->>'document', (call->>'uses')::bigint, (call->>'uses')::bigint,
    least(above.expires_at, clock_timestamp() + (call->>'ms')::double precision * interval '1 ms'));
  return 'true';
end $f$;

create function ${s}.look_up(call json) returns json language plpgsql stable as $f$ begin
  return json_build_object('now', ${s}.primary_time(), 'token', (
    select json_build_object(
      'id', t.id, 'chain', t.chain, 'state', ${s}.state_of(t), 'expiresAt', ${s}.ms(t.expires_at),
      'documents', array(
        select a.document from ${s}.tokens a where a.id = any (t.chain) order by cardinality(a.chain)),
      'hasBudget', exists (select from ${s}.tokens a where a.id = any (t.chain) and a.uses is not null))
    from ${s}.tokens t where t.hash = decode(call->>'hash', 'hex')));
end $f$;

create function ${s}.revoke(call json) returns json language plpgsql as $f$ begin
  perform ${s}.be_durable();
  -- Held until the commit, so that revisions become visible in order.
  perform pg_advisory_xact_lock(hashtext('capward revocations'), hashtext('${name}'));
  update ${s}.tokens set revoked_at = clock_timestamp()
    where id = (call->>'id')::uuid and revoked_at is null;
  if not found then
    return to_json(exists (select from ${s}.tokens where id = (call->>'id')::uuid));
  end if;
  insert into ${s}.revocations (revision, token)
    select max(revision) + 1, (call->>'id')::uuid from ${s}.revocations;
  perform pg_notify('${CHANNEL}', '${name}');
  return 'true';
end $f$;

-- Stable, so that all of it is read in one snapshot.
create function ${s}.poll(call json) returns json language plpgsql stable as $f$
declare seen bigint := call->'cursor'->>'revision';
begin
  return json_build_object(
    'now', ${s}.primary_time(),
    'cursor', (select json_build_object('revision', revision, 'stamp', stamp)
      from ${s}.revocations order by revision desc limit 1),
    'isIntact', exists (select from ${s}.revocations
      where revision = seen and stamp = (call->'cursor'->>'stamp')::uuid),
    'revoked', array(select token from ${s}.revocations where revision > seen and token is not null)
      || array(select asked::uuid from json_array_elements_text(call->'ids') asked
        where coalesce((select ${s}.state_of(t) from ${s}.tokens t where t.id = asked::uuid), 'revoked')
          = 'revoked'),
    'recalled', array(select holder from ${s}.holdings
      where process = (call->>'process')::uuid and recalled_at is not null));
end $f$;

create function ${s}.list(call json) returns json language plpgsql stable as $f$ begin
  return to_json(array(
    select json_build_object(
      'id', t.id, 'parent', t.parent, 'document', t.document, 'uses', t.uses, 'left', t.uses_left,
      'issuedAt', ${s}.ms(t.issued_at), 'expiresAt', ${s}.ms(t.expires_at), 'state', ${s}.state_of(t))
    from ${s}.tokens t where t.id > (call->>'after')::uuid order by t.id limit (call->>'limit')::int));
end $f$;

create function ${s}.prune(call json) returns json language plpgsql as $f$
declare ended uuid[];
begin
  -- Locked in the order in which trades lock them.
  ended := array(select t.id from ${s}.tokens t where ${s}.state_of(t) <> 'live'
    order by t.id limit (call->>'limit')::int for update);
  ended := array(select t.id from ${s}.tokens t where t.chain && ended);
  delete from ${s}.tokens where id = any (ended);
  delete from ${s}.revocations where revision < (select max(revision) from ${s}.revocations);
  return to_json(cardinality(ended));
end $f$;
`;

const budgets = (s: string, name: string): string => `
-- Asks all others who may hold uses of the spent budgets in this chain to give them back.
create function ${s}.recall(asker uuid, ids uuid[], patience interval) returns boolean
language plpgsql as $f$
declare below uuid[] := array(select t.id from ${s}.tokens t where t.chain && array(
  select a.id from ${s}.tokens a where a.id = any (ids) and a.uses_left <= 0));
begin
  update ${s}.holdings set recalled_at = clock_timestamp()
    where token = any (below) and holder <> asker and stock > 0 and recalled_at is null;
  if found then perform pg_notify('${CHANNEL}', '${name}'); end if;
  return exists (select from ${s}.holdings where token = any (below) and holder <> asker
    and stock > 0 and recalled_at > clock_timestamp() - patience);
end $f$;

-- A holder says how many uses it keeps, spent or not. The rest of what it was given returns to the
-- budget, so a batch whose reply was lost comes back, and a repeated or late request does nothing.
create function ${s}.trade(call json) returns json language plpgsql
-- Otherwise each statement with an array is planned again for every offer. A kept plan must use the
-- indexes even if it was made while the tables were small.
set plan_cache_mode = force_generic_plan set enable_seqscan = off as $f$
declare
  -- Read once: each look into the call parses all its offers.
  caller uuid := call->>'process';
  patience interval := (call->>'patience')::double precision * interval '1 ms';
  own uuid[] := array(select (each->>'token')::uuid from json_array_elements(call->'offers') each);
  offer record; mine ${s}.holdings; ids uuid[]; back bigint; fresh bigint; is_awaited boolean;
  answers json[] := '{}';
begin
  perform ${s}.be_durable();
  ids := array(select unnest(chain) from ${s}.tokens where id = any (own));
  perform from ${s}.tokens where id = any (ids) and (uses is not null or id = any (own))
    order by id for no key update;
  for offer in select * from json_to_recordset(call->'offers') as o(holder uuid, token uuid,
    seq bigint, keep bigint, stock bigint, want bigint, closes boolean, recalls boolean)
  loop
    fresh := 0;
    is_awaited := false;
    select chain into ids from ${s}.tokens where id = offer.token;
    select * into mine from ${s}.holdings where holder = offer.holder;
    if ids is not null and offer.seq > coalesce(mine.seq, 0) and (found or not offer.closes) then
      back := coalesce(mine.held, 0) - offer.keep;
      select least(offer.want, greatest(0, (min(uses_left) + back + 3) / 4)) into fresh
        from ${s}.tokens where id = any (ids);
      update ${s}.tokens set uses_left = uses_left + back - fresh
        where id = any (ids) and uses is not null and back <> fresh;
      if offer.closes then
        delete from ${s}.holdings where holder = offer.holder;
      else
        insert into ${s}.holdings as h (holder, process, token, seq, held, stock) values (offer.holder,
          caller, offer.token, offer.seq, offer.keep + fresh, offer.stock + fresh)
        on conflict (holder) do update set seq = excluded.seq, held = excluded.held,
          stock = excluded.stock, recalled_at = case when offer.stock > 0 then h.recalled_at end;
        if offer.recalls and fresh = 0 then
          is_awaited := ${s}.recall(offer.holder, ids, patience);
        end if;
      end if;
    end if;
    answers := answers || json_build_object('fresh', fresh, 'isAwaited', is_awaited, 'isGone', ids is null);
  end loop;
  return to_json(answers);
end $f$;
`;

/** `name` has been checked to need no escaping. */
export function version1(name: string): string {
  const s = `"${name}"`;
  return tables(s) + shared(s) + tokens(s, name) + budgets(s, name);
}
