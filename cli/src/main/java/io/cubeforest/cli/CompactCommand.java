package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "compact")
final class CompactCommand {}
