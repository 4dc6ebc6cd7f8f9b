package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "prepare")
final class PrepareCommand {}
