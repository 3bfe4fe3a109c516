package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.sql.Sql;
import org.rapidash.support.Failure;

class SqlTest {
  @Test
  void joinsTwoDifferentRows() {
    assertEquals(
        """
        WITH "numbered" AS MATERIALIZED (
          SELECT ROW_NUMBER() OVER () - 1 AS "#row", r."a", r."b" FROM "orders" AS r
        )
        SELECT s."#row" AS "s", t."#row" AS "t", s."a" AS "s.a", t."a" AS "t.a", t."b" AS "t.b"
        FROM "numbered" AS s, "numbered" AS t
        WHERE s."a" = t."a" AND t."b" IS NULL AND s."#row" <> t."#row"
        ORDER BY 1, 2\
        """,
        Sql.violations(RuleParser.parse("not(s.a == t.a and t.b is null)"), "orders"));
  }

  @Test
  void quotesNamesAndAvoidsThoseOfTheTable() {
    assertEquals(
        """
        WITH "numbered_" AS MATERIALIZED (
          SELECT ROW_NUMBER() OVER () - 1 AS "#row_", r."#ROW", r."x""y" FROM "Numbered" AS r
        )
        SELECT t."#row_" AS "s", t."#row_" AS "t", t."#ROW" AS "t.#ROW", t."x""y" AS "t.x""y"
        FROM "numbered_" AS t
        WHERE t."#ROW" < t."#row_" AND t."x""y" <> '''; --'
        ORDER BY 1, 2\
        """,
        Sql.violations(
            RuleParser.parse("not(t.`#ROW` < t.`#row` and t.`x\"y` != \"'; --\")"), "Numbered"));
  }

  @Test
  void renamesAColumnThatSqliteWouldLose() {
    String query = Sql.violations(RuleParser.parse("not(s.true == true)"), "orders");
    assertTrue(query.contains("r.\"true\" AS \"true_\""), query);
    assertTrue(query.contains("WHERE s.\"true_\" = TRUE"), query);
  }

  @Test
  void refusesANulThatWouldCutTheQueryShort() {
    assertThrows(
        Failure.class, () -> Sql.violations(RuleParser.parse("not(s.a == 'x\0')"), "orders"));
  }
}
