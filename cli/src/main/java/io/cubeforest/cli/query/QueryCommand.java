package io.cubeforest.cli.query;

import io.cubeforest.cli.options.ConnectionOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cli.terminal.Tty;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.sql.Script;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "query",
        description =
                "Runs SQL statements, separated by ';', on a store or a server. It stops at the first that fails.",
        footer = {
            "",
            "Examples:",
            "  cubeforest query --store data/sales \"SELECT month, sum(amount) FROM sales GROUP BY month\"",
            "  cubeforest query --server 127.0.0.1:7070 --format csv --file report.sql",
            "  cubeforest query --server 127.0.0.1:7070 --watch \"SELECT count(*) FROM sales\"",
            "  cubeforest query --store data/sales"
        })
public final class QueryCommand extends Subcommand implements Callable<Integer> {
    private static final Pattern RECORD = Pattern.compile("(.+):(\\d{1,9}):(\\d{1,18})");

    @Option(names = "--store", paramLabel = "DIR", description = "Read this store directly.")
    private @Nullable Path store;

    @Option(names = "--server", paramLabel = "H:P", description = "Ask the query service with this gRPC address.")
    private @Nullable String server;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
    private AnswerFormat format = AnswerFormat.TABLE;

    @Option(names = "--file", paramLabel = "F", description = "Read the statements from a file, or with - from stdin.")
    private @Nullable Path file;

    @Option(
            names = "--after",
            paramLabel = "TOPIC:PARTITION:OFFSET",
            description = "Wait until this record is counted. Repeatable.")
    private List<String> after = new ArrayList<>();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "The longest that each statement may take, as in 30s.")
    private @Nullable Duration timeout;

    @Option(names = "--watch", description = "Show the answer again whenever it changes, until Ctrl-C.")
    private boolean watch;

    @Option(names = "--interval", paramLabel = "TIME", description = "How often --watch looks (default: 1s).")
    private @Nullable Duration interval;

    @Mixin
    private ConnectionOptions connection = new ConnectionOptions();

    @Parameters(
            arity = "0..1",
            paramLabel = "SQL",
            description = "The statements. Without any, they come from stdin, with a prompt on a terminal.")
    private @Nullable String sql;

    @Override
    public Integer call() throws IOException, InterruptedException {

        if ((store == null) == (server == null)) {
            throw CubeforestException.invalid("give either --store DIR or --server HOST:PORT");
        }
        if (interval != null && (!watch || interval.isZero())) {
            throw CubeforestException.invalid("--interval needs --watch, and a time of at least 1ms");
        }
        if (sql == null && file == null && !watch && Tty.STDIN.isTerminal()) {
            try (QueryTarget target = target()) {
                new QueryPrompt(target, format, out(), err()).run();
            }
            return 0;
        }
        List<Script.Part> statements = Script.split(script());
        if (statements.isEmpty()) {
            throw CubeforestException.invalid("there is no statement to run");
        }
        if (watch && statements.size() > 1) {
            throw CubeforestException.invalid("--watch takes one statement, not " + statements.size());
        }
        try (QueryTarget target = target()) {
            if (watch) {
                Duration pause = Objects.requireNonNullElse(interval, Duration.ofSeconds(1));
                QueryWatch watching = new QueryWatch(target, statements.get(0), pause, out());
                try (ShutdownHook shutdown = ShutdownHook.onSignal(watching::stop)) {
                    watching.run(format);
                }
            } else {
                runAll(statements, target);
            }
        }
        return 0;
    }

    private void runAll(List<Script.Part> statements, QueryTarget target) {
        for (int i = 0; i < statements.size(); i++) {
            if (i > 0) {
                format.separate(out());
            }
            try {
                target.ask(statements.get(i).sql(), format.printer(out()));
            } catch (CubeforestException e) {
                String message = statements.get(i).relocate(String.valueOf(e.getMessage()));
                throw new CubeforestException(
                        e.kind(), statements.size() == 1 ? message : "statement " + (i + 1) + ": " + message, e);
            }
            if (out().checkError()) {
                throw new CubeforestException(CubeforestException.Kind.IO, "the output could not be written");
            }
        }
    }

    private String script() {
        if ((sql != null && file != null) || (sql == null && file == null && Tty.STDIN.isTerminal())) {
            throw CubeforestException.invalid("give either SQL, in quotes, or --file");
        }
        return sql != null ? sql : ScriptFile.read(Objects.requireNonNullElse(file, Path.of("-")));
    }

    private QueryTarget target() {
        List<Offset> offsets = after.stream().map(QueryCommand::offsetPast).toList();
        return server != null
                ? new ServerTarget(server, connection.credentials(), offsets, timeout)
                : new StoreTarget(Objects.requireNonNull(store), offsets, timeout);
    }

    private static Offset offsetPast(String record) {
        Matcher parts = RECORD.matcher(record);
        if (!parts.matches()) {
            throw CubeforestException.invalid(
                    "--after takes TOPIC:PARTITION:OFFSET, as in sales:0:41, not '" + record + "'");
        }
        return new Offset(parts.group(1), Integer.parseInt(parts.group(2)), Long.parseLong(parts.group(3)) + 1);
    }
}
