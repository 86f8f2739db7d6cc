//! Every rule, every limit, and files that are damaged on purpose.

mod generated;
mod limits;
mod mutation;
mod rules;
mod spelling;

use directrix::{Error, Options, Plan, Source};

/// A file with the given records, and one element for each of `items`. Ids from 9,000,000 on are taken.
fn model(records: &str, items: &[u64]) -> String {
    let mut text = format!("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4X3_ADD2'));\nENDSEC;\nDATA;\n{records}\n");
    for (index, item) in items.iter().enumerate() {
        let id = 9_000_000 + 3 * index;
        text += &format!(
            "#{id}=IFCSHAPEREPRESENTATION($,'Body','AdvancedSweptSolid',(#{item}));\n\
             #{}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{id}));\n\
             #{}=IFCBEAM('{index:022}',$,'Beam {index}',$,$,$,#{},$,$);\n",
            id + 1,
            id + 2,
            id + 1
        );
    }
    text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

/// A 2 m by 1 m section (#10) along a line (#3) from 0 to 100 m, as item #30.
const PRISM: &str = "#1=IFCCARTESIANPOINT((0.,0.,0.));
#2=IFCCARTESIANPOINT((100.,0.,0.));
#3=IFCPOLYLINE((#1,#2));
#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);
#20=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),$,$,$,#3);
#21=IFCAXIS2PLACEMENTLINEAR(#20,$,$);
#22=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(100.),$,$,$,#3);
#23=IFCAXIS2PLACEMENTLINEAR(#22,$,$);
#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#21,#23));";

/// `base` with `changes` in place of the records that have their ids, and added otherwise.
fn changed(base: &str, changes: &str) -> String {
    let id = |record: &str| record.trim().split('=').next().unwrap().to_owned();
    let changes: Vec<&str> = changes.split_inclusive(';').map(str::trim).filter(|record| !record.is_empty()).collect();
    let replaced: std::collections::HashSet<String> = changes.iter().map(|record| id(record)).collect();
    base.lines().filter(|record| !replaced.contains(&id(record))).chain(changes).collect::<Vec<_>>().join("\n")
}

fn try_plan(text: impl Into<Vec<u8>>, options: &Options) -> Result<Plan, Error> {
    Plan::new(Source::from_bytes(text.into(), &options.limits)?, options)
}

fn plan(text: impl Into<Vec<u8>>) -> Plan {
    try_plan(text, &Options::default()).unwrap()
}

fn rules(plan: &Plan) -> Vec<&'static str> {
    let mut rules: Vec<_> = plan.diagnostics().iter().map(|diagnostic| diagnostic.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}
