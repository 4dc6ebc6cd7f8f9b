package io.cubeforest.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console in a real browser, against a real server. It runs under {@code -Dbrowser}. */
class ConsoleBrowser {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String CUBE = """
            name: sales
            dimensions:
              - {name: time, type: time, field: at, hierarchies: [[year, month, day], [year, week, day]]}
              - {name: place, levels: [country, city]}
              - {name: buyer, levels: [{name: order, type: integer}]}
            measures:
              - {name: amount, scale: 2}
            forest: {prune: [week]}
            """;
    private static final String SALES = """
            {"at": "2024-12-20", "country": "Italy", "city": "L'Aquila", "order": 9007199254740993, "amount": "100.10"}
            {"at": "2025-01-10", "country": "Italy", "city": "Rome", "order": 2, "amount": "20"}
            {"at": "2025-01-11", "country": "<img src=x onerror=alert(1)>", "city": "=1+1", "order": 3, "amount": "4"}
            {"at": "2025-01-12", "country": "", "city": "Nowhere", "order": 4, "amount": "2"}
            {"at": "2025-01-13", "country": null, "city": "Unknown", "order": 5, "amount": "1"}
            """;

    private static Chromium chromium;

    private final List<String> faults = new ArrayList<>();
    private CubeforestProcess serve;
    private Page page;

    @TempDir
    Path directory;

    @BeforeAll
    static void launch() {
        chromium = new Chromium();
    }

    @AfterAll
    static void quit() {
        if (chromium != null) {
            chromium.close();
        }
    }

    @BeforeEach
    void openPage() {
        page = chromium.page(faults::add);
    }

    @AfterEach
    void closeAll() throws IOException {
        page.close();
        serve.close();
        Assertions.assertThat(faults).isEmpty();
    }

    @Test
    void drillsFiltersAndFollowsNewEventsWithNamesAsText() throws Exception {
        load(CUBE, SALES);
        visit();
        assertThat(total()).hasText("127.10");
        assertThat(leaders()).hasText(new String[] {"Italy", MARKUP, "(empty)", "(none)"});
        assertThat(page.locator(".pivot tbody tr").first()).hasText("Italy120.10100.1020.00–");

        leader("Italy").click();
        assertThat(leaders()).hasText(new String[] {"L'Aquila", "Rome"});
        leader("L'Aquila").press("Enter");
        leader("9007199254740993").click();
        assertThat(page.locator("h1")).hasText("Order 9007199254740993");
        page.reload();
        assertThat(total()).hasText("100.10");
        page.keyboard().press("Backspace");
        assertThat(page.locator("h1")).hasText("L'Aquila");
        for (String[] country : new String[][] {{"(none)", "1.00"}, {"(empty)", "2.00"}, {MARKUP, "4.00"}}) {
            button("Sales").click();
            leader(country[0]).click();
            assertThat(total()).hasText(country[1]);
        }
        assertThat(page.locator("h1")).hasText(MARKUP);
        assertThat(page.locator("main img")).hasCount(0);
        page.locator(".pivot tfoot button").first().click();
        assertThat(page.locator("dialog")).containsText("keep_events: true");
        button("Close").click();
        page.getByLabel("Columns").selectOption("");
        assertThat(page.locator(".table h2")).hasText("Totals by city");
        Assertions.assertThat(
                        page.waitForDownload(() -> button("Export CSV").click()).path())
                .usingCharset("UTF-8")
                .hasContent("\ufeffcity,sum(amount),count(*)\n'=1+1,4.00,1");

        button("Sales").click();
        assertThat(total()).hasText("127.10");
        button("Filter").click();
        page.getByLabel("Search members").fill("ITA");
        assertThat(page.locator(".matches label")).hasCount(1);
        page.locator(".matches input").check();
        page.getByLabel("Exclude these").check();
        button("Apply").click();
        assertThat(total()).hasText("7.00");
        page.locator("[name=from]").fill("2025-01-12");
        assertThat(total()).hasText("3.00");

        load(CUBE, """
                {"at": "2025-02-01", "country": "Peru", "city": "Lima", "order": 6, "amount": "90071992547409930.01"}""");
        assertThat(total()).hasText("90,071,992,547,409,933.01");
        assertThat(leaders().first()).hasText("Peru");
        page.locator("[name=to]").fill("2025-01-01");
        assertThat(page.locator(".table .notice")).containsText("No events match");
    }

    @Test
    void listsTheEventsBehindAFigure() throws Exception {
        String script = "<script>alert(1)</script>";
        String more = IntStream.range(0, 120)
                .mapToObj(n -> """
                        {"at": "2025-02-01T10:%02d:00.000001Z", "country": "Italy", "city": "Rome", "order": 7, "amount": 1, \
                        "line": %d, "group": "%s"}
                        """.formatted(n / 60, 1000 + n, script))
                .collect(Collectors.joining());
        load(CUBE + """
                keep_events: true
                attributes: [{name: sold_at, field: at, type: timestamp}, {name: line, type: integer}, group]
                """, SALES + more);
        visit();
        page.getByLabel("Columns").selectOption("month");
        Locator italy =
                page.locator(".explore[aria-busy=false] .pivot tbody tr").first();
        Locator place = page.locator(".events[open] .row [role=status]");
        assertThat(italy).hasText("Italy240.10100.1020.00120.00");

        italy.locator("td button").last().click();
        assertThat(page.locator(".events h2")).hasText("Events of country Italy, month 2025-02");
        assertThat(page.locator(".events th"))
                .hasText("year month week day country city order amount sold_at line group".split(" "));
        List<String> lines = new ArrayList<>();
        for (String shown : List.of("1 to 50", "51 to 100", "101 to 120")) {
            assertThat(place).hasText(shown + " of 120");
            lines.addAll(events(10).allTextContents());
            if (lines.size() < 120) {
                button("Next").click();
            }
        }
        Assertions.assertThat(lines)
                .hasSize(120)
                .doesNotHaveDuplicates()
                .startsWith("1060")
                .endsWith("1059");
        assertThat(button("Next")).isDisabled();
        assertThat(events(11).first()).hasText(script);
        assertThat(page.locator("dialog script")).hasCount(0);
        button("line").click();
        assertThat(events(10).first()).hasText("1000");
        button("line").press("Enter");
        assertThat(events(10).first()).hasText("1119");
        assertThat(place).hasText("1 to 50 of 120");
        button("Close").click();

        italy.locator("td button").first().click();
        assertThat(place).hasText("1 to 50 of 122");
        page.keyboard().press("Escape");
        page.locator("[name=to]").fill("2025-01-31");
        assertThat(total()).hasText("127.10");
        page.locator(".pivot tfoot button").first().click();
        assertThat(events(5)).hasText(new String[] {"NULL", "(empty)", MARKUP, "Italy", "Italy"});
        assertThat(events(7).last()).hasText("9007199254740993");
        page.getByText("The SQL for this page").click();
        page.locator(".events a").click();
        button("Run").click();
        assertThat(page.locator(".result tbody tr")).hasCount(5);
        page.getByLabel("SQL statement").fill("");
        button("group").click();
        assertThat(page.getByLabel("SQL statement")).hasValue("\"group\"");
    }

    @Test
    void followsABusinessCalendar() throws Exception {
        load(
                CUBE.replace(
                        "[[year, month, day], [year, week, day]]",
                        "[[fiscal_year, fiscal_quarter, week, day]], fiscal_year_start: 2, week_start: sunday"),
                """
                {"at": "2025-12-27", "country": "Italy", "amount": 1}
                {"at": "2025-12-28", "country": "Italy", "amount": 2}
                {"at": "2026-01-11", "country": "Italy", "amount": 4}
                {"at": "2026-02-01", "country": "Italy", "amount": 8}
                """);
        visit();
        assertThat(total()).hasText("15.00");
        // From Sundays 2025 has 53 weeks, and by ISO 8601 it has 52.
        Assertions.assertThat(page.evaluate("""
                async (folder) => (await import(folder + '/periods.js'))
                  .between({unit: 'week', week_start: 'sunday'}, '2025-W52', '2026-W02', 9).join()
                """, "./console/explore")).isEqualTo("2025-W52,2025-W53,2026-W01,2026-W02");
        assertThat(page.locator(".pivot thead")).containsText("2025-W53");

        page.evaluate("location.hash = '#/explore?by=fiscal_year&across=&grain=fiscal_quarter'");
        assertThat(page.locator(".explore[aria-busy=false] .pivot tbody th")).hasText(new String[] {"2026", "2027"});
        button("2026").last().click();
        assertThat(page.locator("h1")).hasText("Fiscal year 2026");
        assertThat(page.locator(".explore[aria-busy=false] .pivot tbody th")).hasText("2026-Q4");
        assertThat(total()).hasText("7.00");
    }

    @Test
    void asksForATokenWaitsForDataAndShowsEveryView() throws Exception {
        String token = "a-token-for-this-test-0123456789";
        visit("--token-file", Files.writeString(directory.resolve("token"), token));
        page.getByLabel("Token").fill("wrong");
        button("Connect").click();
        assertThat(page.locator(".gate")).containsText("not accepted");
        page.getByLabel("Token").fill(token);
        button("Connect").click();
        assertThat(page.locator(".gate")).containsText("Waiting for data");
        load(CUBE, SALES);
        assertThat(total()).hasText("127.10");

        page.getByLabel("Period").selectOption("week");
        assertThat(page.locator(".time h2")).hasText("Amount by week");
        page.locator(".chart").press("Home");
        page.locator(".chart").press("ArrowRight");
        page.locator(".chart").press("ArrowRight");
        assertThat(page.locator(".tip")).hasText("2025-W01–");
        page.locator(".chart").press("ArrowRight");
        page.locator(".chart").press("Enter");
        assertThat(page.locator("h1")).hasText("2025-W02");
        assertThat(total()).hasText("26.00");

        view("SQL");
        page.getByLabel("SQL statement").fill("SELECT DISTINCT ctiy FROM sales");
        button("Explain").click();
        assertThat(page.locator(".result")).containsText(Pattern.compile("Line 1, column 17.*did you mean 'city'"));
        page.getByLabel("SQL statement").fill("SELECT country FROM sales WHERE year = 2025 GROUP BY 1");
        // The page looks at its address again every two seconds, which must leave the new statement alone.
        page.evaluate("dispatchEvent(new Event('hashchange'))");
        page.keyboard().press("Control+Enter");
        assertThat(page.locator(".result td")).hasText(new String[] {"(empty)", MARKUP, "Italy", "NULL"});

        view("Forest");
        assertThat(page.locator(".node.lit .name")).hasText(new String[] {"total", "year", "country"});
        assertThat(page.locator(".node.pruned .name")).hasText("week");

        view("Status");
        assertThat(page.locator(".health")).containsText("Events5");
        serve.terminate();
        assertThat(page.locator("#outage")).containsText("cannot be reached");
    }

    @Test
    void copesWithACubeThatHasNoTimeNoMeasuresAndFewPaths() throws Exception {
        load("""
                name: sales
                dimensions: [{name: place, levels: [country, city]}, {name: buyer, levels: [order]}]
                forest: {trees: [country/city, order]}
                """, SALES);
        page.setViewportSize(360, 700);
        visit();
        assertThat(total()).hasText("5");
        assertThat(page.locator(".chart")).hasCount(0);
        page.getByLabel("Columns").selectOption("order");
        assertThat(page.locator(".table .notice")).containsText("This forest cannot answer that");
        leader("Italy").click();
        assertThat(total()).hasText("2");
        assertThat(leaders()).hasText(new String[] {"L'Aquila", "Rome"});
        Assertions.assertThat(page.evaluate("document.documentElement.scrollWidth"))
                .isEqualTo(360);

        page.evaluate("location.hash = '#/explore?in=[\"planet\",\"Mars\"]'");
        assertThat(page.locator(".notice:visible")).containsText("does not fit this cube");
        assertThat(total()).isHidden();
    }

    @Test
    void showsTheQuestionsAndAProposalForThem() throws Exception {
        load(CUBE.replace("forest: {prune: [week]}", "keep_events: true"), SALES);
        visit();
        assertThat(total()).hasText("127.10");

        view("Tuning");
        assertThat(page.getByLabel("Most frequent questions")).containsText("totals by country");
        button("Propose a forest").click();

        assertThat(page.getByLabel("Nodes")).containsText("country/city");
        assertThat(page.locator(".tiles")).containsText("Predicted size");
    }

    private void load(String cube, String events) throws IOException {
        Path file = Files.writeString(Files.createTempFile(directory, "sales", ".jsonl"), events);
        Path cubeFile = Files.writeString(directory.resolve("cube.yaml"), cube);
        CommandResult.run("load", "--cube", cubeFile, "--store", directory.resolve("store"), file)
                .succeeded();
    }

    private void visit(Object... flags) throws Exception {
        serve = CubeforestProcess.start(
                "serve", "--store", directory.resolve("store"), "--port", 0, "--http-port", 0, flags);
        page.navigate(serve.awaitReady().replaceFirst(".*HTTP on ([\\w:/.]+).*", "$1"));
    }

    private void view(String name) {
        page.locator(".masthead")
                .getByText(name, new Locator.GetByTextOptions().setExact(true))
                .click();
        assertThat(page.locator("h1")).hasText(name);
    }

    private Locator button(String name) {
        return page.getByRole(
                AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    private Locator events(int column) {
        return page.locator(".events td:nth-child(" + column + ")");
    }

    private Locator total() {
        return page.locator(".explore[aria-busy=false] .figure").first();
    }

    private Locator leaders() {
        return page.locator(".explore[aria-busy=false] .ranking .member");
    }

    private Locator leader(String name) {
        return page.locator(".explore[aria-busy=false] .ranking button")
                .filter(new Locator.FilterOptions().setHasText(name));
    }
}
