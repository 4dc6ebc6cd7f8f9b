package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "dev")
final class DevCommand {}
