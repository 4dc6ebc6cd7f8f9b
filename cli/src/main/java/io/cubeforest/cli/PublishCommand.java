package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "publish")
final class PublishCommand {}
