<?xml version="1.0" encoding="UTF-8"?>
<!-- Copies the jars that hold large native libraries, without those for platforms that the tarball is not for. -->
<project default="trim">
  <macrodef name="trim">
    <attribute name="artifact"/>
    <attribute name="drop"/>
    <sequential>
      <local name="file"/>
      <basename property="file" file="${@{artifact}:jar}"/>
      <zip destfile="${out}/${file}">
        <zipfileset src="${@{artifact}:jar}" excludes="@{drop}"/>
      </zip>
    </sequential>
  </macrodef>

  <target name="trim">
    <delete dir="${out}"/>
    <mkdir dir="${out}"/>
    <trim artifact="org.rocksdb:rocksdbjni" drop="*-linux32* *-ppc64le* *-riscv64* *-s390x*"/>
    <trim artifact="com.github.luben:zstd-jni"
          drop="aix/ freebsd/ linux/arm/ linux/i386/ linux/loongarch64/ linux/mips64/ linux/ppc*/ linux/riscv64/
                linux/s390x/"/>
    <trim artifact="org.xerial.snappy:snappy-java"
          drop="**/FreeBSD/ **/SunOS/ **/Mac/x86/ **/Linux/android*/ **/Linux/arm*/ **/Linux/loongarch64/ **/Linux/ppc*/
                **/Linux/riscv64/ **/Linux/s390x/ **/Linux/x86/"/>
  </target>
</project>
