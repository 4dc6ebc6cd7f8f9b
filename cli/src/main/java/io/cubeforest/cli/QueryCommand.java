package io.cubeforest.cli;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.http.CsvAnswer;
import io.cubeforest.service.http.JsonAnswer;
import io.cubeforest.service.sql.Script;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "query",
        description =
                "Runs SQL statements, separated by ';', on a store or a server. It stops at the first that fails.",
        footer = {
            "",
            "Examples:",
            "  cubeforest query --store data/sales \"SELECT month, sum(amount) FROM sales GROUP BY month\"",
            "  cubeforest query --server 127.0.0.1:7070 --format csv --file report.sql",
            "  cubeforest query --store data/sales DESCRIBE"
        })
final class QueryCommand implements Callable<Integer> {
    private static final Pattern RECORD = Pattern.compile("(.+):(\\d{1,9}):(\\d{1,18})");

    enum Format {
        TABLE,
        CSV,
        JSON
    }

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(names = "--store", paramLabel = "DIR", description = "Read this store directly.")
    @Nullable
    Path store;

    @Option(names = "--server", paramLabel = "H:P", description = "Ask the query service with this gRPC address.")
    @Nullable
    String server;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
    Format format = Format.TABLE;

    @Option(names = "--file", paramLabel = "F", description = "Read the statements from a file, or with - from stdin.")
    @Nullable
    Path file;

    @Option(
            names = "--after",
            paramLabel = "TOPIC:PARTITION:OFFSET",
            description = "Wait until this record is counted. Repeatable.")
    List<String> after = new ArrayList<>();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "The longest that each statement may take, as in 30s.")
    @Nullable
    Duration timeout;

    @Parameters(arity = "0..1", paramLabel = "SQL", description = "The statements.")
    @Nullable
    String sql;

    @Override
    public Integer call() {
        List<Script.Part> statements = Script.split(script());
        if (statements.isEmpty()) {
            throw CubeforestException.invalid("there is no statement to run");
        }
        PrintWriter out = spec.commandLine().getOut();
        try (QueryTarget target = target()) {
            for (int i = 0; i < statements.size(); i++) {
                if (i > 0 && format != Format.JSON) {
                    out.println();
                }
                try {
                    target.ask(statements.get(i).sql(), printer(out));
                } catch (CubeforestException e) {
                    String message = statements.get(i).relocate(String.valueOf(e.getMessage()));
                    throw new CubeforestException(
                            e.kind(), statements.size() == 1 ? message : "statement " + (i + 1) + ": " + message, e);
                }
                if (out.checkError()) {
                    throw new CubeforestException(CubeforestException.Kind.IO, "the output could not be written");
                }
            }
        }
        return 0;
    }

    private String script() {
        if (sql != null && file == null) {
            return sql;
        }
        if (file != null && sql == null) {
            return ScriptFile.read(file);
        }
        throw CubeforestException.invalid("give either SQL, in quotes, or --file");
    }

    private QueryTarget target() {
        List<Offset> offsets = after.stream().map(QueryCommand::offsetPast).toList();
        if (store != null && server == null) {
            return new StoreTarget(store, offsets, timeout);
        }
        if (server != null && store == null) {
            return new ServerTarget(server, offsets, timeout);
        }
        throw CubeforestException.invalid("give either --store DIR or --server HOST:PORT");
    }

    private AnswerSink printer(PrintWriter out) {
        return switch (format) {
            case TABLE -> new TableAnswer(out);
            case CSV -> new CsvAnswer(out);
            case JSON -> new JsonAnswer(out);
        };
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
