package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
    private static final CommandLine ROOT = Main.commandLine();
    private static final Pattern FLAG = Pattern.compile("(?<= )--[a-z][a-z-]*");

    static Stream<String> commands() {
        return ROOT.getSubcommands().values().stream()
                .filter(command -> !command.getCommandSpec().usageMessage().hidden())
                .map(CommandLine::getCommandName);
    }

    @ParameterizedTest
    @MethodSource("commands")
    void eachCommandShowsAnExampleWithFlagsThatItHas(String name) {
        String help = CommandResult.run(name, "--help").succeeded().out();
        assertThat(help).containsPattern("(?s)Examples?:.*cubeforest " + name);

        String examples = help.substring(help.lastIndexOf("Example"));
        assertThat(flags(ROOT.getSubcommands().get(name)))
                .containsAll(
                        FLAG.matcher(examples).results().map(MatchResult::group).toList());
    }

    private static Stream<String> flags(CommandLine command) {
        return Stream.concat(
                command.getCommandSpec().optionsMap().keySet().stream(),
                command.getSubcommands().values().stream().flatMap(HelpTest::flags));
    }
}
