// Takes definitions off the clock. It works from their present text, and keeps no copy of the past,
// so whatever a migration has renamed, copied or replaced comes back as the migration left it.
import { TIME_FUNCTIONS } from '../time-reads.js';
import { ON_THE_CLOCK } from './definitions.js';
import { QUOTED } from './redefine.js';
import type { StoredFunction } from './time-functions.js';

/** Group 1 is quoted text, which stays. Group 2 is a keyword. The rest of a match is dropped. */
const CALL = [
  String.raw`(${QUOTED})|\mnestjs_clock\.(?:`,
  String.raw`"(current_[a-z]+|localtime[a-z]*)"(?:\(\))?`,
  String.raw`|(?:_moment|_was_valid)(?=\()`,
  String.raw`|(?=(?:${TIME_FUNCTIONS.join('|')})\())`,
].join('');

/** Group 1 is what the user wrote. */
const MARKED_EDIT = String.raw`/\*nestjs_clock:([^*]*)\*/[^/]*/\*nestjs_clock\*/`;

/** Groups 1 and 2 are the table or domain, and the check. */
const VALID_CHECK = String.raw`^(ALTER (?:"[^"]*"|[^" ])+ (?:"[^"]*"|[^" ])+) DROP CONSTRAINT ((?:"[^"]*"|[^";])+);`;

/** Restores the named objects, or all for `null`. It returns what could not be put back exactly. */
export const RESTORE: StoredFunction = {
  signature: '_restore(chosen text[])',
  definition: String.raw`returns setof text language plpgsql as $restore$
    declare
      names text[];
      locks text[];
      scripts text[];
      sources text[];
      valid_checks text[];
      valid_check text;
      held text[] := '{}';
      target text[];
    begin
      -- Only what was read under its lock is sure to be the latest.
      loop
        select array_agg(name), array_agg(lock),
            array_agg(regexp_replace(script, $p$${CALL}$p$, '\1\2', 'g')),
            array_agg(regexp_replace(source, $p$${MARKED_EDIT}$p$, '\1', 'g')),
            array_agg(script) filter (where name like 'check %' and script like '%._was_valid(%')
          into names, locks, scripts, sources, valid_checks
          from (
            select * from (${ON_THE_CLOCK}) unsorted
            where (chosen is null or name = any (chosen))
              and obstacle is distinct from 'it is temporary'
            order by name like 'materialized view %'
          ) on_the_clock;
        exit when locks is null or locks <@ held;
        perform nestjs_clock._lock_all(names, locks);
        held := held || locks;
      end loop;
      perform nestjs_clock._redefine(names, scripts, sources);

      foreach valid_check in array coalesce(valid_checks, '{}') loop
        target := regexp_match(valid_check, $p$${VALID_CHECK}$p$);
        begin
          execute format('%s VALIDATE CONSTRAINT %s', target[1], target[2]);
        exception when check_violation or feature_not_supported then
          return next format('The check %s is left NOT VALID, since on real time %s. '
            'Correct those rows, and run: %s VALIDATE CONSTRAINT %1$s', target[2], sqlerrm, target[1]);
        end;
      end loop;
      return query select format('The %s was bound to the clock, so it was built and filled anew.', name)
        from unnest(names) name where name like 'materialized view %';
    end $restore$`,
};
