//! Layers in a real PostGIS database, on a server that the test starts and stops.

use std::net::TcpListener;
use std::path::PathBuf;
use std::process::Command;

use crate::support::*;

const PASSWORD: &str = "hidden-word-41";

struct Server {
    folder: tempfile::TempDir,
    port: u16,
}

impl Server {
    fn start() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let server = Self { folder: tempfile::tempdir().unwrap(), port };
        std::fs::write(server.folder.path().join("password"), PASSWORD).unwrap();
        if is_root() {
            succeed(Command::new("chown").args(["-R", "postgres"]).arg(server.folder.path()));
        }
        succeed(server.program("initdb").args([
            "--no-sync",
            "-U",
            "auditor",
            "-A",
            "scram-sha-256",
            "--pwfile",
            "password",
        ]));
        let options = format!(
            "-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off"
        );
        succeed(server.program("pg_ctl").args(["start", "--wait", "-l", "log", "-o", &options]));
        server
    }

    /// PostgreSQL refuses to run as root.
    fn program(&self, name: &str) -> Command {
        let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let path = versions
            .map(|version| version.path().join("bin").join(name))
            .filter(|path| path.exists())
            .max();
        let path = path.unwrap_or_else(|| PathBuf::from(name));
        let mut command =
            Command::new(if is_root() { "runuser".as_ref() } else { path.as_os_str() });
        if is_root() {
            command.args(["-u", "postgres", "--"]).arg(path);
        }
        command.current_dir(self.folder.path()).args(["-D", "cluster"]);
        command
    }

    fn connection(&self, password: &str) -> String {
        format!(
            "PG:host=127.0.0.1 port={} dbname=postgres user=auditor password={password}",
            self.port
        )
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.program("pg_ctl").args(["stop", "--wait", "-m", "immediate"]).output().ok();
    }
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().unwrap().stdout == b"0\n"
}

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs PostgreSQL with PostGIS"]
fn postgis_is_read_and_its_password_is_never_shown() {
    let (server, case) = (Server::start(), Case::plain(PLAIN_PIPES));
    let connection = server.connection(PASSWORD);
    gdal::Dataset::open_ex(
        &connection,
        gdal::DatasetOptions {
            open_flags: gdal::GdalOpenFlags::GDAL_OF_VECTOR | gdal::GdalOpenFlags::GDAL_OF_UPDATE,
            ..Default::default()
        },
    )
    .unwrap()
    .execute_sql("CREATE EXTENSION postgis", None, gdal::vector::sql::Dialect::DEFAULT)
    .unwrap();
    for name in ["pipes", "manholes"] {
        translate(
            &case.path(&format!("data/{name}.geojson")),
            &connection,
            &["-f", "PostgreSQL", "-update"],
        );
    }

    let url = format!("postgresql://auditor:{PASSWORD}@127.0.0.1:{}/postgres", server.port);
    let listed = format!(
        "[layers.pipes]\npath = '{connection}'\nlayer = 'pipes'\nwhere = \"material = 'pvc'\""
    );
    for input in [&connection, &url, case.settings(&listed)] {
        let results = case.run_with(input, &["--format", "csv,gpkg,html"]);
        results.is_the_network();
        for file in std::fs::read_dir(results.folder).unwrap().map(|entry| entry.unwrap().path()) {
            assert!(
                !String::from_utf8_lossy(&std::fs::read(&file).unwrap()).contains(PASSWORD),
                "{file:?}"
            );
        }
        // With no --out, the results' folder is named after the input.
        let output = case.command(&["run", input, "--standard", "round-rock", "--format", "csv"]);
        assert!(output.status.success());
        assert!(!format!("{output:?}").contains(PASSWORD), "{output:?}");
    }
    assert!(!case.init(&connection).text.contains(PASSWORD));

    assert!(
        !case
            .refuses(&server.connection("wrong-word-52"), &["cannot connect"])
            .contains("wrong-word-52")
    );
    for mistake in [
        listed.replace("layer = 'pipes'", "layer = 'pips'"),
        listed.replacen("'\n", "\n", 1),
        listed.replace("dbname", "database"),
    ] {
        assert!(!case.refuses(case.settings(&mistake), &[]).contains(PASSWORD));
    }
}
