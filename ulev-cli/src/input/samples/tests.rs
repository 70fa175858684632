use clap::Parser;

use super::*;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: ReadOptions,
    #[arg(long)]
    names: Option<usize>,
}

/// The samples as `name=code+second@lanes`, and then the line of each note as `?line`.
fn summary(text: &str, flags: &str) -> String {
    let Flags { options, names } =
        Flags::parse_from(["ulev"].into_iter().chain(flags.split_whitespace()));
    let mut notes = Notes::default();
    let mut parts = match read(&format!("{text}\n"), &options, names.map(|n| n - 1), &mut notes) {
        Ok(Some(found)) => found.samples.iter().map(describe).collect(),
        Ok(None) => vec!["bare".to_owned()],
        Err(error) => return format!("error: {error:#}"),
    };
    parts.extend(notes.0.iter().map(|note| format!("?{}", note.line)));
    parts.join("|")
}

fn describe(Sample { name, code, second_code, lanes, .. }: &Sample) -> String {
    let plus = if second_code.is_empty() { "" } else { "+" };
    let lanes: String = lanes.iter().map(|lane| format!("@{lane}")).collect();
    format!("{name}={code}{plus}{second_code}{lanes}")
}

#[track_caller]
fn assert_refused(text: &str, part: &str) {
    let found = summary(text, "");
    assert!(found.starts_with("error") && found.contains(part), "{text:?}: {found}");
}

#[test]
fn every_way_to_name_barcodes_gives_the_same_samples() {
    for file in [
        "S1 ACGT\nS2 TTGA",
        "S1\tACGT\n\n  S2   ttga ",
        "ACGT S1\nTTGA S2",
        "S1,ACGT,\n\"S2\",\"TTGA\",\n,,",
        "S1: ACGT\n# a remark\nS2;TTGA",
        "ACGT;S1\nTTGA;S2",
        "Sample,Barcode\nS1,ACGT\nS2,TTGA",
        "index,name,sequence\n1,S1,ACGT\n2,S2,TTGA",
        "name sequence plate\nS1 ACGT 1\nS2 TTGA 1",
        "#SampleID\tBarcodeSequence\tLinkerPrimerSequence\nS1\tACGT\tGGCC\nS2\tTTGA\tGGCC",
        "; a remark\n>S1 the first\nAC\ngt\n\n> S2\n^TTGA",
        "Sample_ID,index\nS1,ACGT\nS2,TTGA",
        "[Header],,\nIndex,GGGG,\n[Data],,\nSample_ID,Sample_Name,index\nS1,a,ACGT\nS2,a,TTGA\n,,",
        "[Data];\nSample_ID;index\nS1;acgtNNNN\nS2;TTGA",
        "[BCLConvert_Data]\nSample_ID,Index\nS1,ACGT\nS2,TTGA\n[Cloud_Data]\nSample_ID,Index\nS1,A",
        "[Cloud_Data]\nSample_ID,Project\nS1,p\n[TSO500S_Data]\nSample_ID,Index\nS1,ACGT\nS2,TTGA",
    ] {
        assert_eq!(summary(file, ""), "S1=ACGT|S2=TTGA", "{file:?}");
    }
}

#[test]
fn names_may_be_anything() {
    assert_eq!(summary("my cat 1 ACGTACGT\nB TTGATTGA", ""), "my cat 1=ACGTACGT|B=TTGATTGA");
    for file in ["GATA ACGTAC\nCAT TTGACC", "GATA,ACGTAC\nCAT,TTGACC"] {
        assert_eq!(summary(file, ""), "GATA=ACGTAC|CAT=TTGACC");
    }
    assert_eq!(summary("name,tag\nAAAA,ACGT\nCCCC,TTGA", ""), "AAAA=ACGT|CCCC=TTGA");
    assert_eq!(summary("1 ACGT\n2 ACGT", ""), "1=ACGT|2=ACGT");
    assert_eq!(summary("S1 ACGT\nTTGA", ""), "S1=ACGT|=TTGA");
    assert_eq!(summary(">BC 1\nACGT\n>BC 2\nACGT", ""), "BC 1=ACGT|BC 2=ACGT");
    assert_eq!(summary("Probe;Sequenz\nA;ACGT\nB;TTGA", ""), "A=ACGT|B=TTGA|?1");
    assert_eq!(summary("name,code\nAnn,X7K2\nBob,0012", ""), "Ann=X7K2|Bob=0012");
    assert_eq!(summary("S1 0012\nS2 X7K2", "--names 1 --columns 2"), "S1=0012|S2=X7K2");
}

#[test]
fn second_indexes_and_lanes_are_read() {
    let sheet = "[Data]\nLane,Sample_ID,I7_Index_ID,index,I5_Index_ID,index2\n\
                 1,A,D701,ACGT,D501,GGCC\n\"2,L004\",B,D701,ACGT,,\n3-4,C,,ACGT-TTGA,,\n,D,,,,";
    assert_eq!(summary(sheet, ""), "A=ACGT+GGCC@1|B=ACGT@2@4|C=ACGT+TTGA@3@4|D=");
    assert_eq!(summary("A ACGT GGCC\nB ACGT+TTGA", ""), "A=ACGT+GGCC|B=ACGT+TTGA|?1");
    assert_eq!(summary("ACGT+GGCC\nACGT+TTGA", ""), "=ACGT+GGCC|=ACGT+TTGA|?1");
    assert_eq!(summary("lane,sample,barcode\n2,A,ACGT", ""), "A=ACGT@2");
    let short = "[Reads]\nIndex1Cycles,3\nIndex2Cycles,4\n[BCLConvert_Data]\nSample_ID,Index,Index2\nA,ACGT,GGCC";
    assert_eq!(summary(short, ""), "A=ACG+GGCC|?2");
}

#[test]
fn lists_of_bare_codes_stay_lists() {
    for file in [
        "ACGT\nTTGA",
        "barcode\nACGT\nTTGA",
        "ACGT 12\nTTGA 7",
        "barcode,count\nACGT,1\nACGT,2",
        "AB 1234\nCD 5678",
        "cat\ndog\nant",
        "[AB]\n[CD]",
        "",
    ] {
        assert_eq!(summary(file, ""), "bare", "{file:?}");
    }
    assert_eq!(summary("SW1A 1AA\nEC1A 1BB", ""), "bare|?1");
    assert_eq!(summary(">A ACGT\n>B TTGA", "--separator none"), "bare");
}

#[test]
fn what_could_hide_a_collision_is_refused() {
    for file in
        ["Ann X7K2\nBob X7K3", "Bob X7K2\nAnna X7K3", "S1 1234\nS2 1235", "Ann,X7K2\nBob,X7K3"]
    {
        assert_refused(file, "may be one code, or a name and a code");
    }
    assert_refused("ACGT 1\nACGT 2", "--names 2 --columns 1");
    assert_refused("S1,ACGTXCGT\nS2,ACGTACGT\nS3,TTGATTGA", "line 1");
    assert_refused("S1 ACGT\nS2\nS3 TTGA", "line 2 \"S2\" has no code");
    assert_refused("S1 ACGT GGCC TTGA", "more than two columns of DNA");
    assert_refused(">S1\n>S2\nACGT", "line 1 \">S1\" is a FASTA header with no sequence");
    assert_refused("[Header]\nDate,today\n[Data]\nSample_ID\nS1", "no [Data] or");
    assert_refused("[Data]\nSample_ID,index\nS1,SI-GA-A1", "\"SI-GA-A1\" has characters other");
    assert_refused("[Data]\nSample_ID,index\nS1,ACNT", "\"ACNT\" has characters other");
    assert_refused("[Data]\nLane,index\n#N/A,ACGT", "the lane \"#N/A\"");
    assert_refused("[Data]\nLane,index\n1-999999999,ACGT", "lanes from 1 to 99");
}
