package io.cubeforest.cli.options;

import java.util.Map;

/** The variables that a command was run with, which the root command supplies. */
public interface Environment {
    Map<String, String> variables();
}
