package io.cubeforest.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a command did when run in this JVM, which is much quicker than a process. */
public record CommandResult(int exit, String out, String err) {
    /** Runs a command. An argument that is an array or a list stands for its elements. */
    public static CommandResult run(Object... args) {
        return runWith(Map.of(), args);
    }

    /** Runs a command that sees these variables alone. */
    static CommandResult runWith(Map<String, String> environment, Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Main.run(
                environment,
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                words(args).toArray(String[]::new));
        return new CommandResult(exit, out.toString(), err.toString());
    }

    /** Fails the test, showing the command's messages, unless it succeeded. */
    public CommandResult succeeded() {
        if (exit != 0) {
            throw new AssertionError("the command ended with " + exit + "\n" + out + err);
        }
        return this;
    }

    static List<String> words(Object... args) {
        List<String> words = new ArrayList<>();
        for (Object arg : args) {
            if (arg instanceof Object[] array) {
                words.addAll(words(array));
            } else if (arg instanceof List<?> list) {
                words.addAll(words(list.toArray()));
            } else {
                words.add(arg.toString());
            }
        }
        return words;
    }
}
