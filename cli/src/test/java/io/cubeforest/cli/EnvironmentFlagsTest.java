package io.cubeforest.cli;

import static io.cubeforest.cli.CitySales.BY_CITY;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class EnvironmentFlagsTest {
    private static final CommandLine COMMANDS = Main.commandLine().registerConverter(Duration.class, Durations::parse);

    @Test
    void fillsRequiredFlagsAndYieldsToTheCommandLine() {
        String variables =
                "CUBE=c STORE=shared INGEST_STORE=own BOOTSTRAP_SERVER=a:1,b:2 TOPIC=t REGISTRY=x,y BATCH_SIZE=5";
        assertThat(added(variables, "ingest --batch-size 7 --topic=u"))
                .containsExactlyInAnyOrder(
                        "--cube=c", "--store=own", "--bootstrap-server=a:1,b:2", "--registry=x", "--registry=y");
        assertThat(added(variables, "compact")).containsExactly("--store=shared");
        assertThat(added("DEAD_LETTERS_LIST_LIMIT=3", "dead-letters list")).containsExactly("--limit=3");
        assertThat(added("OUTPUT=a", "init -ob x.csv")).isEmpty();
    }

    @Test
    void readsSwitches() {
        assertThat(added("UNTIL_CAUGHT_UP=TRUE ACCEPT_GAPS=0", "ingest")).containsExactly("--until-caught-up");
        assertThat(added("ACCEPT_GAPS=1 INGEST_ACCEPT_GAPS=false", "ingest")).isEmpty();
        assertThat(CommandResult.runWith(environment("ACCEPT_GAPS=maybe"), "ingest"))
                .isEqualTo(new CommandResult(2, "", "error: CUBEFOREST_ACCEPT_GAPS must be true or false\n"));
    }

    @Test
    void choosesAmongFlagsThatExcludeEachOther() {
        assertThat(added("STORE=s FILE=f", "query --server h:1 DESCRIBE")).isEmpty();
        assertThat(added("STORE=s FILE=f", "query --format csv")).containsExactlyInAnyOrder("--store=s", "--file=f");
        assertThat(added("STORE=s QUERY_SERVER=h:1", "query -- DESCRIBE")).containsExactly("--server=h:1");
        assertThat(added("STORE=s BOOTSTRAP_SERVER=b TOPIC=t", "plan --sample a.csv"))
                .isEmpty();
        assertThat(added("STORE=s BOOTSTRAP_SERVER=b", "plan --topic t")).containsExactly("--bootstrap-server=b");
        assertThat(added("BOOTSTRAP_SERVER=b", "plan --cube c")).isEmpty();
        assertThat(CommandResult.runWith(environment("STORE=s SERVER=h:1"), "query", "DESCRIBE")
                        .err())
                .contains("either", "--server came from CUBEFOREST_SERVER.", "--store came from CUBEFOREST_STORE.");
    }

    @Test
    void keepsAValueFromCommandsThatItWasNotMeantFor() {
        assertThat(added("FORMAT=csv", "query")).containsExactly("--format=csv");
        assertThat(added("FORMAT=csv", "plan")).isEmpty();
        assertThat(added("FORMAT=jsno", "plan")).containsExactly("--format=jsno");
        assertThat(added("FORCE=true", "load")).isEmpty();
        assertThat(added("LOAD_FORCE=true", "load")).containsExactly("--force");
        assertThat(added("GROUP=g", "prepare")).isEmpty();
        assertThat(added("PORT=tcp://service:7070 STORE= VERSION=1 HELP=1", "serve"))
                .isEmpty();
        assertThat(added("STORE=s", "serve -h")).isEmpty();
    }

    @Test
    void runsACommandAndNamesTheVariableOfABadValue(@TempDir Path directory) {
        Path store = directory.resolve("a ${store} --x");
        CitySales.store(store, "Köln");
        assertThat(CommandResult.runWith(
                        Map.of("CUBEFOREST_STORE", store.toString(), "CUBEFOREST_FORMAT", "json"), "query", BY_CITY))
                .isEqualTo(CommandResult.run("query", "--store", store, "--format", "json", BY_CITY)
                        .succeeded());
        CommandResult refused = CommandResult.runWith(environment("STORE=s PORT=many HTTP_PORT=0"), "serve");
        assertThat(refused.err()).contains("--port came from CUBEFOREST_PORT.").doesNotContain("HTTP_PORT");
        assertThat(refused.exit()).isEqualTo(2);
    }

    private static List<String> added(String variables, String line) {
        String[] typed = line.split(" ", -1);
        return List.of(new EnvironmentFlags(environment(variables)).addTo(COMMANDS, typed)).stream()
                .filter(word -> !List.of(typed).contains(word))
                .toList();
    }

    private static Map<String, String> environment(String variables) {
        Map<String, String> environment = new HashMap<>();
        for (String variable : variables.split(" ", -1)) {
            String[] parts = variable.split("=", 2);
            environment.put("CUBEFOREST_" + parts[0], parts[1]);
        }
        return environment;
    }
}
