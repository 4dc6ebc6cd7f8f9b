package io.cubeforest.cli;

import io.cubeforest.error.CubeforestException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Adds to a command line the flags that the environment sets. They become arguments rather than defaults, so they are
 * checked as typed ones are, fill required flags and groups, and stay out of {@code --help}.
 */
final class EnvironmentFlags {
    private static final String PREFIX = "CUBEFOREST_";
    private static final String POSITIONAL = "";
    private static final Set<String> KAFKA = Set.of("--bootstrap-server", "--topic", "--kafka-config");

    /** For each command, the choices among flags that exclude each other. */
    private static final Map<String, List<List<Set<String>>>> CHOICES = Map.of(
            "query",
                    List.of(
                            List.of(Set.of("--store"), Set.of("--server")),
                            List.of(Set.of(POSITIONAL), Set.of("--file"))),
            "init", List.of(List.of(Set.of(POSITIONAL), KAFKA)),
            "plan", List.of(List.of(Set.of("--sample"), Set.of("--store"), KAFKA)),
            "rebuild", List.of(List.of(Set.of("--from-store"), KAFKA)));

    /** Flags that would do harm if a value that was meant for another command reached them. */
    private static final Pattern NEVER_SHARED = Pattern.compile(
            ".* --force|prepare --group|rebuild --batch-size|demo --(bootstrap-server|topic|kafka-config)");

    /** Where a flag was set, strongest first. */
    private enum Source {
        COMMAND_LINE,
        COMMAND_VARIABLE,
        SHARED_VARIABLE
    }

    private record Setting(Source source, String variable, List<String> words) {}

    private final Map<String, String> environment;
    private final Map<String, Setting> settings = new HashMap<>();

    EnvironmentFlags(Map<String, String> environment) {
        this.environment = environment;
    }

    /** Tells whether {@link #addTo} may need all commands, to see which of them a shared variable is meant for. */
    boolean mayConsultOtherCommands() {
        return environment.keySet().stream().anyMatch(name -> name.startsWith(PREFIX));
    }

    /** Returns the arguments with those of the environment. Call it once. */
    String[] addTo(CommandLine root, String[] args) {
        CommandLine line = root;
        int names = 0;
        for (; names < args.length && line.getSubcommands().containsKey(args[names]); names++) {
            line = line.getSubcommands().get(args[names]);
        }
        CommandSpec command = line.getCommandSpec();
        List<String> words = new ArrayList<>(List.of(args));
        noteTyped(command, words.subList(names, args.length));
        if (settings.containsKey("--help") || settings.containsKey("--version")) {
            return args;
        }
        for (OptionSpec option : command.options()) {
            if (!option.usageHelp() && !option.versionHelp()) {
                settings.computeIfAbsent(option.longestName(), flag -> fromEnvironment(command, option));
            }
        }
        command.argGroups().forEach(this::dropIfIncomplete);
        CHOICES.getOrDefault(command.name(), List.of()).forEach(this::keepStrongest);
        words.addAll(
                names,
                settings.values().stream()
                        .flatMap(setting -> setting.words().stream())
                        .toList());
        return words.toArray(String[]::new);
    }

    /** Returns a line for each flag that an error names and that the user did not type. */
    List<String> origins(String error) {
        return settings.entrySet().stream()
                .filter(entry -> !entry.getValue().words().isEmpty())
                .filter(entry -> Pattern.compile(entry.getKey() + "(?![\\w-])")
                        .matcher(error)
                        .find())
                .map(entry -> entry.getKey() + " came from " + entry.getValue().variable() + ".")
                .sorted()
                .toList();
    }

    private void noteTyped(CommandSpec command, List<String> words) {
        Setting typed = new Setting(Source.COMMAND_LINE, "", List.of());
        boolean isValue = false;
        for (String word : words) {
            String name = word.matches("(?s)-\\w.*") ? word.substring(0, 2) : word.split("=", 2)[0];
            OptionSpec option = command.optionsMap().get(name);
            if (option != null) {
                settings.put(option.longestName(), typed);
            } else if (!isValue) {
                settings.put(POSITIONAL, typed);
            }
            if (word.equals("--")) {
                return;
            }
            isValue = option != null && option.arity().min() > 0 && word.equals(name);
        }
    }

    private @Nullable Setting fromEnvironment(CommandSpec command, OptionSpec option) {
        String path = command.qualifiedName()
                .substring(command.root().name().length())
                .strip();
        String flag = option.longestName();
        String own = variable(path + " " + flag);
        if (!value(own).isEmpty()) {
            return setting(Source.COMMAND_VARIABLE, own, option);
        }
        String shared = variable(flag);
        if (value(shared).isEmpty()
                || NEVER_SHARED.matcher(path + " " + flag).matches()
                || isForOtherCommands(command.root(), option, value(shared))) {
            return null;
        }
        return setting(Source.SHARED_VARIABLE, shared, option);
    }

    private String value(String variable) {
        String value = environment.getOrDefault(variable, "");
        // Kubernetes sets such a variable for a service that is named cubeforest.
        return variable.endsWith("_PORT") && value.startsWith("tcp://") ? "" : value;
    }

    private Setting setting(Source source, String variable, OptionSpec option) {
        String value = value(variable);
        String flag = option.longestName();
        if (option.typeInfo().isBoolean()) {
            return switch (value.toLowerCase(Locale.ROOT)) {
                case "true", "yes", "1" -> new Setting(source, variable, List.of(flag));
                case "false", "no", "0" -> new Setting(source, variable, List.of());
                default -> throw CubeforestException.invalid(variable + " must be true or false");
            };
        }
        Stream<String> values =
                option.isMultiValue() ? Arrays.stream(value.split(",")).map(String::strip) : Stream.of(value);
        return new Setting(source, variable, values.map(one -> flag + "=" + one).toList());
    }

    /** Leaves out an optional group of flags of which shared variables give only a part. */
    private void dropIfIncomplete(ArgGroupSpec group) {
        List<String> flags =
                group.allOptionsNested().stream().map(OptionSpec::longestName).toList();
        boolean incomplete = group.options().stream()
                .anyMatch(option -> option.required() && !settings.containsKey(option.longestName()));
        if (incomplete && !group.exclusive() && strongest(flags.stream()) == Source.SHARED_VARIABLE) {
            flags.forEach(settings::remove);
        }
    }

    /** Leaves out the alternatives that a stronger source overrules. A tie is for the command to refuse. */
    private void keepStrongest(List<Set<String>> alternatives) {
        Source winner = strongest(alternatives.stream().flatMap(Set::stream));
        for (Set<String> flags : alternatives) {
            if (strongest(flags.stream()) != winner) {
                flags.forEach(settings::remove);
            }
        }
    }

    private @Nullable Source strongest(Stream<String> flags) {
        return flags.flatMap(flag -> Stream.ofNullable(settings.get(flag)))
                .filter(setting -> setting.source() == Source.COMMAND_LINE
                        || !setting.words().isEmpty())
                .map(Setting::source)
                .min(Comparator.naturalOrder())
                .orElse(null);
    }

    /** Tells whether a value, such as the format csv, is a choice of other commands but not of this one. */
    private static boolean isForOtherCommands(CommandSpec root, OptionSpec option, String value) {
        return option.type().isEnum()
                && !offers(option, value)
                && commands(root)
                        .flatMap(other -> Stream.ofNullable(other.findOption(option.longestName())))
                        .anyMatch(namesake -> offers(namesake, value));
    }

    private static boolean offers(OptionSpec option, String value) {
        return option.typeInfo().getEnumConstantNames().stream().anyMatch(value::equalsIgnoreCase);
    }

    private static Stream<CommandSpec> commands(CommandSpec parent) {
        return Stream.concat(
                Stream.of(parent),
                parent.subcommands().values().stream().flatMap(child -> commands(child.getCommandSpec())));
    }

    private static String variable(String words) {
        return PREFIX
                + words.replaceFirst("^[ -]+", "").replaceAll("[ -]+", "_").toUpperCase(Locale.ROOT);
    }
}
