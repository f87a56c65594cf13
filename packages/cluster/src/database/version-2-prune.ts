// The second migration's `prune`. It waits for no row, and reads little more than it removes.

/** When a token ends by itself, whatever its ancestors do. It is indexed. */
export const ENDS_AT =
  "(case when revoked_at is null then expires_at else '-infinity'::timestamptz end)";

/** Longer than the longest `staleMs`, so a process whose place in the log is gone was refusing already. */
const LOG_LIFE = "interval '25 hours'";

/** A UUID of version 7, which begins with its time. So the log's rows are dated with no new column. */
export const datedStamp = (s: string, time: string): string => `
  (lpad(to_hex(${s}.ms(${time})::bigint), 12, '0') || '7'
    || substr(replace(gen_random_uuid()::text, '-', ''), 14))::uuid`;

// A token goes only after its children, which would otherwise be live again or be waited for.
const removeTokens = (s: string): string => `
  level := array(select id from ${s}.tokens where ${ENDS_AT} <= started
    order by ${ENDS_AT} limit step for update skip locked);
  while cardinality(level) > 0 loop
    levels := level::text || levels;
    level := array(select c.id from unnest(level) above, lateral (
      select id from ${s}.tokens where parent = above limit step for update skip locked) c limit step);
  end loop;
  foreach written in array levels loop
    level := array(select each from unnest(written::uuid[]) each
      where (select true from ${s}.tokens where parent = each limit 1) is null);
    -- Without those that have a holding which someone else has locked.
    level := array(select unnest(level) except select token from (
      select holder, token from ${s}.holdings where token = any (level)
      except select * from (
        select holder, token from ${s}.holdings where token = any (level) for update skip locked) free
    ) locked);
    delete from ${s}.tokens where id = any (level);
    get diagnostics deleted = row_count;
    removed := removed + deleted;
  end loop;`;

// A process may stand on the last old row, so that one stays. Undated rows are from before the migration.
const trimLog = (s: string): string => `
  select min(revision), max(revision) into oldest, newest from ${s}.revocations;
  kept := coalesce(
    (select revision - 1 from ${s}.revocations where revision <= oldest + step
      and case when substr(stamp::text, 15, 1) = '7' then stamp > old_stamp else is_newly_dated end
      order by revision limit 1),
    least(oldest + step, newest));
  begin
    -- All or none: a process that stood before a hole would not see it.
    perform from ${s}.revocations where revision < kept for update nowait;
    delete from ${s}.revocations where revision < kept;
  exception when lock_not_available then
    kept := oldest;
  end;`;

export const pruning = (s: string): string => `
create or replace function ${s}.prune(call json) returns json language plpgsql
-- The statistics seldom know how few tokens have ended. A bitmap would be built whole despite a limit.
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off
set jit = off as $f$
declare
  step int := call->>'limit';
  started timestamptz := clock_timestamp();
  old_stamp uuid := ${datedStamp(s, `started - ${LOG_LIFE}`)};
  is_newly_dated boolean := not exists (
    select from ${s}.migrations where version = -2 and applied_at < started - ${LOG_LIFE});
  levels text[] := '{}'; -- the deepest first; as text, since they differ in length
  level uuid[]; written text; deleted int; removed int := 0;
  oldest bigint; newest bigint; kept bigint;
begin
  perform ${s}.be_durable();
  ${removeTokens(s)}
  ${trimLog(s)}
  if call->>'tellsRest' is null then return to_json(removed); end if;
  return json_build_object('removed', removed, 'rest', case
    when removed >= step or kept = oldest + step then 'more'
    when exists (select from ${s}.tokens where ${ENDS_AT} <= started) then 'locked'
    else 'none' end);
end $f$;
`;
