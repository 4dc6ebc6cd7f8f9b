package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cli.dev.DevCommand;
import io.cubeforest.cli.files.InitCommand;
import io.cubeforest.cli.files.LoadCommand;
import io.cubeforest.cli.files.PublishCommand;
import io.cubeforest.cli.ingest.DeadLettersCommand;
import io.cubeforest.cli.ingest.IngestCommand;
import io.cubeforest.cli.ingest.PrepareCommand;
import io.cubeforest.cli.options.Environment;
import io.cubeforest.cli.plan.PlanCommand;
import io.cubeforest.cli.query.QueryCommand;
import io.cubeforest.cli.serve.ServeCommand;
import io.cubeforest.cli.status.StatusCommand;
import io.cubeforest.cli.store.BackupCommand;
import io.cubeforest.cli.store.CompactCommand;
import io.cubeforest.cli.store.EraseCommand;
import io.cubeforest.cli.store.RebuildCommand;
import io.cubeforest.cli.store.TuneCommand;
import io.cubeforest.cli.store.VerifyCommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code cubeforest} executable. Exit 0 is success, 2 a mistake in what the user gave, and 1 anything else. */
@Command(
        name = "cubeforest",
        description = "Keeps every roll-up of a stream of sales exact, durable and fresh.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        usageHelpWidth = 100,
        footer = {
            "",
            "A flag such as --batch-size may also come from CUBEFOREST_BATCH_SIZE, or for one command from",
            "CUBEFOREST_INGEST_BATCH_SIZE. The command line wins."
        })
public final class Main implements Environment {
    private static final int FAILURE = 1;
    private static final int MISTAKE = 2;

    private static final List<Class<?>> SUBCOMMANDS = List.of(
            DemoCommand.class,
            DevCommand.class,
            InitCommand.class,
            PlanCommand.class,
            TuneCommand.class,
            LoadCommand.class,
            PublishCommand.class,
            PrepareCommand.class,
            IngestCommand.class,
            DeadLettersCommand.class,
            ServeCommand.class,
            QueryCommand.class,
            StatusCommand.class,
            RebuildCommand.class,
            EraseCommand.class,
            VerifyCommand.class,
            BackupCommand.class,
            CompactCommand.class);

    private final Map<String, String> environment;

    private Main(Map<String, String> environment) {
        this.environment = environment;
    }

    public static void main(String[] args) {
        // Java 17 would otherwise write '?' for what the locale's charset lacks, and so change members' names.
        System.setOut(new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8));
        System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
        int status = FAILURE;
        try {
            status = run(
                    System.getenv(),
                    new PrintWriter(System.out, true, UTF_8),
                    new PrintWriter(System.err, true, UTF_8),
                    args);
        } catch (OutOfMemoryError e) {
            System.err.println("error: out of memory (" + e.getMessage() + "); give Java more, as in JAVA_OPTS=-Xmx4g");
        } catch (Error e) {
            System.err.println("error: " + e);
        }
        ShutdownHook.exit(status);
    }

    /** Runs one command in this process, with results on {@code out}, messages on {@code err} and no environment. */
    static int run(PrintWriter out, PrintWriter err, String... args) {
        return run(Map.of(), out, err, args);
    }

    static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... args) {
        EnvironmentFlags flags = new EnvironmentFlags(environment);
        try {
            LocaleCheck.requireDecoded(args, environment);
            CommandLine line = commandLine(environment, subcommandsFor(args, flags))
                    .setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .registerConverter(Duration.class, Durations::parse)
                    .setParameterExceptionHandler((mistake, given) -> reportUsage(mistake, flags))
                    .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err, flags));
            return line.execute(flags.addTo(line, args));
        } catch (CubeforestException e) {
            return report(e, err, flags);
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Returns the command line with every subcommand. */
    static CommandLine commandLine() {
        return commandLine(Map.of(), SUBCOMMANDS);
    }

    private static CommandLine commandLine(Map<String, String> environment, List<Class<?>> subcommands) {
        CommandLine line = new CommandLine(new Main(environment));
        subcommands.forEach(line::addSubcommand);
        return line;
    }

    /** Picocli takes longer to inspect all subcommands than a query takes, so it gets only the one that is named. */
    private static List<Class<?>> subcommandsFor(String[] args, EnvironmentFlags flags) {
        for (Class<?> subcommand :
                args.length == 0 || flags.mayConsultOtherCommands() ? List.<Class<?>>of() : SUBCOMMANDS) {
            if (subcommand.getAnnotation(Command.class).name().equals(args[0])) {
                return List.of(subcommand);
            }
        }
        return SUBCOMMANDS;
    }

    @Override
    public Map<String, String> variables() {
        return environment;
    }

    private static int reportUsage(ParameterException mistake, EnvironmentFlags flags) {
        CommandLine command = mistake.getCommandLine();
        PrintWriter err = command.getErr();
        if (command.getParent() == null
                && command.getParseResult().originalArgs().isEmpty()) {
            command.usage(err);
            return MISTAKE;
        }
        err.println("error: " + Escapes.printable(String.valueOf(mistake.getMessage())));
        flags.origins(String.valueOf(mistake.getMessage())).forEach(err::println);
        UnmatchedArgumentException.printSuggestions(mistake, err);
        err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return MISTAKE;
    }

    private static int report(Exception failure, PrintWriter err, EnvironmentFlags flags) {
        if (!(failure instanceof CubeforestException known)) {
            err.print("error: unexpected failure: ");
            failure.printStackTrace(err);
            return FAILURE;
        }
        err.println("error: " + Escapes.printableLines(String.valueOf(known.getMessage())));
        flags.origins(String.valueOf(known.getMessage())).forEach(err::println);
        return switch (known.kind()) {
            case INVALID, UNSUPPORTED, LIMIT -> MISTAKE;
            default -> FAILURE;
        };
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"cubeforest " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}
