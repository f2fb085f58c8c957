#!/bin/sh
# Usage: require.sh [--packages] java|maven|compilers|chromium...
# Names each missing tool and how to get it, and fails if there is one. With --packages, prints only their Debian packages.
status=0

has() { command -v "$1" >/dev/null; }

# Takes the tool, its Debian package and another way to get it.
missing() {
  if [ "$packages" ]; then
    echo "$2"
  else
    echo "Missing: $1. On Debian, install the package $2. Elsewhere, $3." >&2
    status=1
  fi
}

has_python_headers() {
  "${PYTHON:-python3}" -c 'import os, sysconfig; raise SystemExit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))'
}

packages=
for need; do
  case $need in
    --packages) packages=yes ;;
    java)
      has "${JAVA_HOME:+$JAVA_HOME/bin/}java" || missing 'Java 17 or later, for Spark' default-jre-headless 'install a JDK, or set JAVA_HOME'
      ;;
    maven)
      has mvn || missing 'Maven, which fetches Hadoop' maven 'see maven.apache.org'
      has javac || missing 'a JDK, which compiles the starter of Hadoop' default-jdk-headless 'install a JDK and put it on the PATH'
      ;;
    compilers)
      { has cc && has c++; } || missing 'C and C++ compilers, which build LightFM and Annoy' g++ 'install GCC or Clang'
      has_python_headers || missing "Python's headers, for LightFM and Annoy" python3-dev "install your Python's development package"
      ;;
    chromium)
      has "${CHROMIUM:-chromium}" || { [ -z "${CHROMIUM:-}" ] && { has chromium-browser || has google-chrome; }; } ||
        missing "Chromium, which opens the report's page" chromium 'set CHROMIUM to the path of Chromium or Chrome'
      ;;
    *) echo "require.sh does not know '$need'." >&2; exit 2 ;;
  esac
done
exit $status
