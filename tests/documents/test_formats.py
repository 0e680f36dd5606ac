"""E-mails, Word documents, trade data in XML, and price lists as suppliers and ERP systems send them."""

import io
import re
import threading
import time
import zipfile
from email.message import EmailMessage

import pypdf
import pytest

from selector.files import child_process
from selector.rendering.pdf import to_pdf
from selector.runtime.deadline import Deadline, Overdue, enforce_deadline
from tests.documents.test_accounting import validated
from tests.documents.test_documents import AXIS, FOLDER, KIT, errors
from tests.documents.test_proofs import CLAMP, ordered
from tests.support import run

PDF = (FOLDER / "quote_two_pages.pdf").read_bytes()
IN_THE_PDF = [(AXIS, 1, "1252.50"), (KIT, 1, "229.00"), (CLAMP, 4, "15.00")]
DATANORM_HEAD = "V 010126" + "Made up".ljust(115) + "04EUR\r\n"


def mail(text, **attachments):
    message = EmailMessage()
    message["Subject"] = "Made-up quote"
    message.set_content(text)
    for name, content in attachments.items():
        if isinstance(content, EmailMessage):
            message.add_attachment(content)
        else:
            message.add_attachment(content, "application", "octet-stream", filename=f"{name}.pdf")
    return message


def nested_mail(depth):
    return mail("See below", inner=nested_mail(depth - 1)) if depth else mail("Hello")


@pytest.mark.parametrize(
    "message",
    [
        lambda: mail(f"Our quote for {AXIS} is attached.", terms=to_pdf("<p>Terms</p>"), quote=PDF),
        lambda: mail("Forwarded", inner=mail("Attached", quote=PDF)),
    ],
)
def test_the_quote_attached_to_an_e_mail(write, message):
    ran = validated(write, bytes(message()), name="upload")
    assert (ordered(ran), "attachment 'quote.pdf' was read" in str(ran.json["notes"])) == (IN_THE_PDF, True)


def cii(quantity="BilledQuantity", root="CrossIndustryInvoice"):
    """100 clamps cost 1600.00, less 4.00 for the line; a kit costs 229.00; and 10 % is off the whole."""

    def line(code, count, price, per, amount, more=""):
        return f"""<IncludedSupplyChainTradeLineItem>
        <SpecifiedTradeProduct><SellerAssignedID>4711</SellerAssignedID><Name>Part {code}</Name></SpecifiedTradeProduct>
        <SpecifiedLineTradeAgreement><NetPriceProductTradePrice><ChargeAmount>{price}</ChargeAmount>
        <BasisQuantity>{per}</BasisQuantity></NetPriceProductTradePrice></SpecifiedLineTradeAgreement>
        <SpecifiedLineTradeDelivery><{quantity}>{count}</{quantity}></SpecifiedLineTradeDelivery>
        <SpecifiedLineTradeSettlement>{more}<SpecifiedTradeSettlementLineMonetarySummation>
        <LineTotalAmount>{amount}</LineTotalAmount></SpecifiedTradeSettlementLineMonetarySummation>
        </SpecifiedLineTradeSettlement></IncludedSupplyChainTradeLineItem>"""

    def allowance(amount, more=""):
        return f"""<SpecifiedTradeAllowanceCharge><ChargeIndicator><Indicator>false</Indicator></ChargeIndicator>
        {more}<ActualAmount>{amount}</ActualAmount></SpecifiedTradeAllowanceCharge>"""

    return f"""<{root} xmlns="urn:un:unece:uncefact:data:standard:{root}:100"><SupplyChainTradeTransaction>
    {line(CLAMP, "4.000", "1600.00", 100, "60.00", allowance("4.00"))}{line(KIT, 1, 229, 1, 229)}
    <ApplicableHeaderTradeSettlement><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode>
    {allowance("28.90", "<CalculationPercent>10.00</CalculationPercent>")}
    <SpecifiedTradeSettlementHeaderMonetarySummation><LineTotalAmount>289.00</LineTotalAmount>
    <TaxBasisTotalAmount>260.10</TaxBasisTotalAmount><TaxTotalAmount>49.42</TaxTotalAmount>
    <GrandTotalAmount>309.52</GrandTotalAmount></SpecifiedTradeSettlementHeaderMonetarySummation>
    </ApplicableHeaderTradeSettlement></SupplyChainTradeTransaction></{root}>""".encode()


def with_xml_within():
    writer, file = pypdf.PdfWriter(clone_from=io.BytesIO(to_pdf("<p>See the data</p>"))), io.BytesIO()
    writer.add_attachment("factur-x.xml", cii())
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content", [cii, lambda: cii("RequestedQuantity", "SCRDMCCBDACIOMessageStructure"), with_xml_within]
)
def test_cii_with_price_units_and_allowances(write, content):
    ran = validated(write, content(), name="quote")
    assert (ordered(ran), ran.json["proof"]["holds"]) == ([(CLAMP, 4, "13.50"), (KIT, 1, "206.10")], True)


def test_word_counts_tracked_insertions_and_not_deletions(write):
    file = io.BytesIO()
    with zipfile.ZipFile(FOLDER / "quote_word_letter.docx") as old, zipfile.ZipFile(file, "w") as new:
        added = (
            "<w:p><w:del><w:r><w:delText>AM-5E-80-0750</w:delText></w:r></w:del></w:p>"
            "<w:sdt><w:sdtContent><w:p><w:ins><w:r><w:t>And BGS-5E-M6</w:t></w:r></w:ins></w:p></w:sdtContent></w:sdt>"
        )
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<w:body>", f"<w:body>{added}".encode()))
    said = validated(write, file.getvalue(), name="quote.docx").err
    assert ("'BGS-5E-M6' stands here" in said, "AM-5E-80-0750" in said) == (True, False)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: b"\xd0\xcf\x11\xe0" + "__substg1.0_1000".encode("utf-16-le"), "Outlook message (.msg)"),
        (lambda: b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "Word 97"),
        (lambda: b"\xff\xd8\xff\xe0", "is a picture"),
        (lambda: bytes(mail("Attached", scan=b"\x89PNG")), "'scan.pdf': is a picture"),
        (lambda: bytes(mail("Attached", one=PDF, two=PDF)), "'one.pdf' and 'two.pdf'"),
        (lambda: bytes(mail("Attached", **{f"n{each}": b"x" for each in range(11)})), "limit of 10 attachments"),
        (lambda: bytes(nested_mail(12)), "limit of 20 levels"),
        (lambda: b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b SYSTEM "list.csv">]><a>&b;</a>', "entities"),
        (lambda: b'<?xml version="1.0"?>' + b"<a>" * 101 + b"</a>" * 101, "limit of 100 levels"),
        (lambda: cii().replace(b"1600.00", b"much"), "ChargeAmount, 'much', is not a number"),
        (lambda: b"V;050;A;20260115;EUR;\r\n", "not version 4"),
        (lambda: f"{DATANORM_HEAD}P;A;{KIT};1;18900;\r\n".encode(), "DATANORM.001"),
        (lambda: f"{DATANORM_HEAD}A;N;{KIT};00;Kit;;2;0;St;189,00;;;\r\n".encode(), "line 2"),
    ],
)
def test_what_is_not_read_is_named(write, content, said):
    ran = validated(write, content(), name="upload")
    assert (ran.status, said in ran.err) == (2, True), ran.err


@pytest.mark.parametrize("name", ["quantity_columns.pdf", "erp_item_prices.csv", "datanorm.001", "bmecat.xml"])
def test_price_lists_of_each_kind(name):
    ran = run(
        "validate", FOLDER / "quote_at_list_prices.csv", "--prices", FOLDER / f"prices_{name}", "--format", "json"
    )
    assert (errors(ran), [each for each in ran.json["findings"] if each["rule"] == "price"]) == ([], [])
    assert [each["list_price"] for each in ran.json["lines"]] == ["1252.50", "189.00", "15.00", "1560.00", "209.00"]


BMECAT = f"""<?xml version="1.0"?><!DOCTYPE BMECAT SYSTEM "bmecat_2005.dtd">
<BMECAT version="2005" xmlns="http://www.bmecat.org/bmecat/2005"><T_NEW_CATALOG><PRODUCT><SUPPLIER_PID>4711</SUPPLIER_PID>
<PRODUCT_DETAILS><MANUFACTURER_PID>{CLAMP}</MANUFACTURER_PID></PRODUCT_DETAILS>
<PRODUCT_ORDER_DETAILS><PRICE_QUANTITY>100</PRICE_QUANTITY></PRODUCT_ORDER_DETAILS><PRODUCT_PRICE_DETAILS>
<PRODUCT_PRICE price_type="net_list"><PRICE_AMOUNT>2000</PRICE_AMOUNT></PRODUCT_PRICE>
<PRODUCT_PRICE price_type="net_customer"><PRICE_AMOUNT>1500</PRICE_AMOUNT></PRODUCT_PRICE>
<PRODUCT_PRICE price_type="net_customer"><PRICE_AMOUNT>1500</PRICE_AMOUNT><PRICE_FACTOR>0.8</PRICE_FACTOR>
<LOWER_BOUND>10</LOWER_BOUND></PRODUCT_PRICE></PRODUCT_PRICE_DETAILS></PRODUCT></T_NEW_CATALOG></BMECAT>"""
DATANORM = f"{DATANORM_HEAD}A;N;{CLAMP};00;Pratze für Größe 65;;2;2;St;150000;;;\r\nZ;N;{CLAMP};01;1;\r\n\x1a"


@pytest.mark.parametrize(
    ("content", "of_ten", "said"),
    [(BMECAT.encode(), "12.00", "Columns read"), (DATANORM.encode("cp850"), "15.00", "kinds Z")],
)
def test_prices_for_a_hundred_pieces(write, content, of_ten, said):
    ran = run("validate", CLAMP, f"10 x {CLAMP}", "--prices", write("prices", content), "--format", "json")
    assert ([each["list_price"] for each in ran.json["lines"]], said in str(ran.json["notes"])) == (
        ["15.00", of_ten],
        True,
    )


def test_a_list_with_none_of_our_codes_gives_no_verdict_unless_it_was_stored(write, sqlite):
    invoice, quote = write("invoice.csv", "Code;Price\nPAPER-A4;4,50"), FOLDER / "quote_at_list_prices.csv"
    refused = run("validate", quote, "--prices", invoice)
    assert (refused.status, "invoice.csv: prices none of the catalogue's parts" in refused.err) == (2, True)
    assert "none of the catalogue's parts" in run("prices", "import", invoice, "--database", sqlite).words
    assert "prices not checked" in run("validate", quote, "--database", sqlite).words.partition(" - ")[0]


@pytest.mark.parametrize(
    "text",
    [
        f"Code;Zorp;Blip\n{KIT};189,00;7",
        f"Code;Price;Price\n{KIT};189,00;170,00",
        f"Code;Net price;Discount\n{KIT};189,00;10",
        f"Code;Price incl. VAT;Prise\n{KIT};189,00;12",
        f"Code;Text\n{KIT};Kit",
    ],
)
@pytest.mark.parametrize("which", [0, -1])
def test_following_the_advice_gets_further(write, text, which):
    prices, choices, seen = write("list.csv", text), [], set()
    while (ran := run("validate", KIT, "--prices", prices, *choices)).status == 2:
        assert ran.err not in seen
        seen.add(ran.err)
        advice = [each for each in re.findall(r'--column "([^"]+)"', ran.err.splitlines()[0]) if "HEADING" not in each]
        if not advice:
            break
        choices += ["--column", advice[which]]
    assert seen


def test_a_letter_printed_twice_for_boldness_is_read_once(write):
    line = f"<p style='position: absolute; top: 0; left: {{}}px'>2 x {KIT}, 189.00 EUR each</p>"
    assert ordered(validated(write, to_pdf(line.format(0) + line.format(0.4)), name="quote.pdf")) == [
        (KIT, 2, "189.00")
    ]


def test_an_abandoned_file_stops_its_reader(monkeypatch, tmp_path):
    beat = tmp_path / "beat"
    monkeypatch.setattr(
        child_process, "_CHILD_SCRIPT", f"import time\nwhile True: open({str(beat)!r}, 'a').write('.'); time.sleep(.01)"
    )
    monkeypatch.setattr(child_process, "_MAX_SECONDS", 5)
    deadline = Deadline()
    threading.Timer(0.5, deadline.expire_in, [0]).start()
    with pytest.raises(Overdue), enforce_deadline(deadline):
        child_process.read_sheets(PDF)
    beats = beat.read_text()
    time.sleep(0.1)
    assert beat.read_text() == beats
