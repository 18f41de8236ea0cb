use super::*;

/// Fails if a figure was edited by hand, or a kept file changed without `./dev measure`.
#[test]
fn the_pages_hold_what_the_kept_results_say() {
    let archive = Archive::open(root(), None).unwrap();
    let mut marks = String::new();
    for page in pages().unwrap() {
        let text = fs::read_to_string(root().join(&page)).unwrap();
        assert_eq!(fill(&archive, &page, &text).unwrap(), text, "{page}");
        marks.extend(text.lines().filter(|line| line.starts_with(START)));
    }
    for name in archive.names() {
        assert!(marks.contains(&format!(" {name} ")), "no page shows {name}");
    }
}

const RUNS: &str = "\
protocol,nodes,medium,run,sent,delivered,lost_ttl,lost_arp
a,9,wifi,1,100,90,10,0
a,9,wifi,2,300,150,150,0
a,16,wifi,1,100,100,0,0
";
const SUMMARY: &str = "\
protocol,nodes,medium,runs,failed,mean_hops_mean,mean_hops_ci95,mean_hops_n
a,9,wifi,3,1,2.34567,0.12345,3
b,9,wifi,3,0,1234.5,,1
a,16,wifi,3,0,,,0
";
const COMPARISONS: &str = "\
protocol,medium,against,metric,difference,ci95,pairs
a,wifi,b,mean_hops,1.5,0.25,3
a,wifi,c,mean_hops,9,1,3
b,wifi,c,mean_hops,-20,11,2
";
const CLAIMS: &str = "\
claim,verdict,point,medium,rival,test,measured,runs,failed
Fast,holds,\"flows = 1, nodes = 9\",wifi,,t,m1,3,0
Fast,undecided,\"flows = 1, nodes = 16\",wifi,,t,'-m2,2,1
Fast,undecided,flows = 2,,,t,no runs,0,0
Cheap,undecided,,,,u,no runs,0,0
Sure,holds,flows = 1,ideal,paper,v,m3,3,0
Sure,does not hold,flows = 1,ideal,best,w,m4,3,0
Long,used to calibrate,flows = 1,ideal,best,x,m5,3,0
";
const PLAN: &str = r#"{"cells": [
  {"config": {"settings": {"nodes": 9.0, "field.width": 30.0, "field.height": 10.0,
    "field.for_nodes": 0.0, "duration": 2.5, "medium": "wifi"}}},
  {"config": {"settings": {"nodes": 16.0, "medium": "wifi"}}}]}"#;

fn render(order: &str) -> Result<String> {
    let root = tempfile::tempdir()?;
    for (file, text) in [
        ("measurements/campaigns.txt", "# A note\nx e --set n=[1,2]"),
        ("fresh/x/runs.csv", RUNS),
        ("fresh/x/summary.csv", SUMMARY),
        ("fresh/x/comparisons.csv", COMPARISONS),
        ("fresh/x/claims.csv", CLAIMS),
        ("fresh/x/campaign.plan", PLAN),
        ("fresh/x/plots/p.svg", "<svg/>"),
    ] {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap())?;
        fs::write(path, text)?;
    }
    let archive = Archive::open(root.path(), Some(root.path().join("fresh")))?;
    let page = format!("{START} {order} -->\nstale\n{END}");
    fill(&archive, "docs/page.md", &page)
}

#[test]
fn each_mark_gives_the_figures_of_its_files() {
    for (order, expected) in [
        (
            "scale x",
            "9, 16 nodes on 30 m x 10 m, for 2.5 s, on `wifi`:",
        ),
        (
            "scale x",
            "\nbioroute run e --set 'n=[1,2]' --out results/x\n",
        ),
        (
            "grid x mean_hops",
            "| 9 | 2.35 ± 0.12 (1 failed) | 1234 (n=1) |\n| 16 | - (n=0) | - |",
        ),
        (
            "difference-grid x b mean_hops",
            "| `a` | +1.50 ± 0.25 |\n| `c` | +20 ± 11 |",
        ),
        ("plots x p", "(measurements/x/plots/p.svg)"),
        (
            "means x mean_hops",
            "| 9 | `a` | 3 (+1 failed) | 2.35 ± 0.12 |",
        ),
        (
            "means x mean_hops",
            "| 9 | `b` | 3 | 1234 (n=1) |\n| 16 | `a` | 3 | - (n=0) |",
        ),
        (
            "means x mean_hops nodes=16",
            "--- |\n| `a` | 3 | - (n=0) |\n<!--",
        ),
        (
            "differences x b mean_hops",
            "| `a` | 3 | +1.50 ± 0.25 |\n| `c` | 2 | +20 ± 11 |\n<!--",
        ),
        (
            "losses x",
            "| 9 | `a` | 60.0% | 40.0% |\n| 16 | `a` | 100.0% | 0.0% |",
        ),
        (
            "claims x",
            "|  | nodes = 16 | **undecided** | 2 (+1 failed) | -m2 |\n| Cheap",
        ),
        (
            "verdicts\nP: x",
            "| P | Fast | wifi | holds at 1 of 2 points; undecided at 1 of 2 points |  |",
        ),
        (
            "verdicts\nP: x nodes=9",
            "| P | Fast | wifi | holds |  |\n|  | Cheap |  | not run |  |",
        ),
        (
            "verdicts\nP: x",
            "| Sure | ideal | holds | does not hold |\n|  | Long | ideal |  | used to calibrate |",
        ),
        (
            "claims x",
            "| **holds** | 3 | m3 |\n| Sure (our best rival)<br><sub>`w`</sub> |  | **does not hold** |",
        ),
    ] {
        let page = render(order).unwrap();
        assert!(page.contains(expected) && !page.contains("stale"), "{page}");
    }
}

#[test]
fn a_mark_that_names_nothing_is_an_error() {
    for (order, message) in [
        ("mean x", "no such kind"),
        ("means y mean_hops", "has no `y`"),
        ("means x hops", "no column hops_mean"),
        ("means x mean_hops node=9", "no row is left"),
        ("differences x d mean_hops", "nothing is compared"),
        ("plots x q", "q.svg"),
    ] {
        let error = format!("{:#}", render(order).unwrap_err());
        assert!(error.contains(message), "{error}");
    }
}
