use super::*;

fn put(folder: &Path, name: &str, text: &str) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, text).unwrap();
    path
}

fn staged(out: &Path, inputs: &[PathBuf], group: &str, names: &[&str], text: &str) -> Staging {
    let staging = Staging::begin(out, inputs, group).unwrap();
    for name in names {
        put(staging.folder(), name, text);
    }
    staging
}

fn run(out: &Path, names: &[&str], text: &str) -> Result<Vec<PathBuf>> {
    staged(out, &[], "run", names, text).commit()
}

/// Each file but the manifest, as `name=text`.
fn contents(out: &Path) -> String {
    let names = manifest::list(out).unwrap().into_keys().filter(|n| n != ".sewer-audit.json");
    let files = names.map(|n| format!("{n}={}", fs::read_to_string(out.join(&n)).unwrap()));
    files.collect::<Vec<_>>().join(" ")
}

fn assert_refused<T>(result: Result<T>, words: &str) {
    let error = result.err().expect("should be refused");
    assert!(error.cause().contains(words), "{error}");
}

#[test]
fn stale_results_go_and_everything_else_stays() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    let tops = run(out, &["a", "edited", "fgb/x", "shp/x", "shp/y"], "1").unwrap();
    assert_eq!(tops, ["a", "edited", "fgb", "shp"].map(PathBuf::from));
    staged(out, &[], "screen", &["memo"], "s").commit().unwrap();
    put(out, "shp/mine", "m");
    put(out, "edited", "notes");
    run(out, &["a"], "2").unwrap();
    assert_eq!(contents(out), "a=2 edited=notes memo=s shp/mine=m");
    assert!(!out.join("fgb").exists());
}

#[test]
fn a_file_of_the_users_stops_the_whole_commit() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    run(out, &["a"], "1").unwrap();
    put(out, "b", "mine");
    assert_refused(run(out, &["a", "b"], "2"), "b: is in the way");
    assert_refused(run(out, &["a", "b/c"], "2"), "b: is in the way");
    assert_eq!(contents(out), "a=1 b=mine");
}

#[test]
fn edits_to_our_databases_are_not_destroyed() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    let names = ["a.gdb/a00000001.gdbtable", "a.gpkg"];
    run(out, &names, "1").unwrap();
    put(out, "a.gpkg-wal", "edits");
    assert_refused(run(out, &names, "2"), "being edited");
    put(out, "a.gdb/a00000020.gdbtable", "mine");
    assert_refused(run(out, &names, "2"), "a00000020.gdbtable: is in the way");
}

#[test]
fn a_move_that_fails_half_way_is_undone() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    run(out, &["a", "c"], "1").unwrap();
    let staging = staged(out, &[], "run", &["a", "b", "c"], "2");
    let written = manifest::list(staging.folder()).unwrap();
    fs::remove_file(staging.folder().join("c")).unwrap();
    assert_refused(staging.move_into_place(&written), "c: could not be written");
    drop(staging);
    assert_eq!(contents(out), "a=1 c=1");
}

#[test]
fn a_killed_run_is_cleaned_up_but_a_live_one_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    put(out, &format!("{WORK_PREFIX}killed/claim"), "");
    put(out, &format!("{WORK_PREFIX}killed/new/a"), "half");
    let live = staged(out, &[], "screen", &["memo"], "s");
    run(out, &["a"], "1").unwrap();
    live.commit().unwrap();
    assert_eq!(contents(out), "a=1 memo=s");
}

#[test]
fn an_earlier_result_used_as_an_input_is_neither_replaced_nor_removed() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    run(out, &["shp/p.dbf", "shp/p.shp"], "1").unwrap();
    for input in ["shp/p.shp", "shp"] {
        let inputs = [out.join(input)];
        assert_refused(staged(out, &inputs, "run", &["shp/p.dbf"], "2").commit(), "is an input");
        staged(out, &inputs, "run", &["a"], "2").commit().unwrap();
        assert_eq!(contents(out), "a=2 shp/p.dbf=1 shp/p.shp=1");
    }
}

#[test]
fn an_edited_manifest_cannot_reach_outside_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    let mine = put(folder.path(), "mine", "m");
    put(folder.path(), "out/.sewer-audit.json", r#"{"run": {"../mine": 1}}"#);
    run(&folder.path().join("out"), &["a"], "1").unwrap();
    assert!(mine.exists());
}

#[test]
#[cfg(unix)]
fn links_do_not_hide_an_input_or_a_geodatabase() {
    use std::os::unix::fs::symlink;
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    let inputs = [put(root, "city.gdb/table", "t"), put(root, "pipes.csv", "p")];
    symlink(&inputs[1], root.join("soft")).unwrap();
    fs::hard_link(&inputs[1], root.join("hard")).unwrap();
    symlink(root.join("city.gdb"), root.join("door")).unwrap();
    for name in ["pipes.csv", "soft", "hard", "absent/../pipes.csv"] {
        assert_refused(write_file(&root.join(name), b"x", &inputs), "is an input");
    }
    assert_refused(staged(root, &inputs, "run", &["soft"], "x").commit(), "is an input");
    assert_refused(Staging::begin(&root.join("door/out"), &inputs, "run"), "geodatabase");
    assert_eq!(contents(&root.join("city.gdb")), "table=t");
    assert_eq!(fs::read_to_string(&inputs[1]).unwrap(), "p");
}

#[test]
fn one_file_is_written_with_nothing_left_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    for text in ["1", "2"] {
        write_file(&folder.path().join("new/model.inp"), text.as_bytes(), &[]).unwrap();
    }
    assert_eq!(contents(folder.path()), "new/model.inp=2");
}
