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
from tests.documents.support import (
    AXIS,
    CLAMP,
    KIT,
    SAMPLES,
    list_errors,
    list_ordered_lines,
    validate_content,
)
from tests.support import run

PDF = (SAMPLES / "quote_two_pages.pdf").read_bytes()
LINES_IN_PDF = [(AXIS, 1, "1252.50"), (KIT, 1, "229.00"), (CLAMP, 4, "15.00")]
DATANORM_HEAD = "V 010126" + "Made up".ljust(115) + "04EUR\r\n"


def make_mail(text, **attachments):
    """Return an e-mail. An attachment is another e-mail, or bytes that are named after the keyword with ".pdf"."""
    message = EmailMessage()
    message["Subject"] = "Made-up quote"
    message.set_content(text)
    for name, content in attachments.items():
        if isinstance(content, EmailMessage):
            message.add_attachment(content)
        else:
            message.add_attachment(content, "application", "octet-stream", filename=f"{name}.pdf")
    return message


def make_nested_mail(depth):
    """Return an e-mail with `depth` levels of e-mails attached one inside the other."""
    return make_mail("See below", inner=make_nested_mail(depth - 1)) if depth else make_mail("Hello")


@pytest.mark.parametrize(
    "make_message",
    [
        lambda: make_mail(f"Our quote for {AXIS} is attached.", terms=to_pdf("<p>Terms</p>"), quote=PDF),
        lambda: make_mail("Forwarded", inner=make_mail("Attached", quote=PDF)),
    ],
)
def test_a_quote_attached_to_an_e_mail_is_read(write, make_message):
    result = validate_content(write, bytes(make_message()), name="upload")
    assert list_ordered_lines(result) == LINES_IN_PDF
    assert "attachment 'quote.pdf' was read" in str(result.json["notes"])


def make_cii_xml(quantity_tag="BilledQuantity", root="CrossIndustryInvoice"):
    """Return a quote in UN/CEFACT Cross Industry Invoice XML.

    Clamps cost 1600.00 for 100, less 4.00 for their line. A kit costs 229.00, and 10 % is off the whole.
    """

    def line_xml(code, count, price, per, amount, extra_xml=""):
        return f"""<IncludedSupplyChainTradeLineItem>
        <SpecifiedTradeProduct><SellerAssignedID>4711</SellerAssignedID><Name>Part {code}</Name></SpecifiedTradeProduct>
        <SpecifiedLineTradeAgreement><NetPriceProductTradePrice><ChargeAmount>{price}</ChargeAmount>
        <BasisQuantity>{per}</BasisQuantity></NetPriceProductTradePrice></SpecifiedLineTradeAgreement>
        <SpecifiedLineTradeDelivery><{quantity_tag}>{count}</{quantity_tag}></SpecifiedLineTradeDelivery>
        <SpecifiedLineTradeSettlement>{extra_xml}<SpecifiedTradeSettlementLineMonetarySummation>
        <LineTotalAmount>{amount}</LineTotalAmount></SpecifiedTradeSettlementLineMonetarySummation>
        </SpecifiedLineTradeSettlement></IncludedSupplyChainTradeLineItem>"""

    def allowance_xml(amount, extra_xml=""):
        return f"""<SpecifiedTradeAllowanceCharge><ChargeIndicator><Indicator>false</Indicator></ChargeIndicator>
        {extra_xml}<ActualAmount>{amount}</ActualAmount></SpecifiedTradeAllowanceCharge>"""

    return f"""<{root} xmlns="urn:un:unece:uncefact:data:standard:{root}:100"><SupplyChainTradeTransaction>
    {line_xml(CLAMP, "4.000", "1600.00", 100, "60.00", allowance_xml("4.00"))}{line_xml(KIT, 1, 229, 1, 229)}
    <ApplicableHeaderTradeSettlement><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode>
    {allowance_xml("28.90", "<CalculationPercent>10.00</CalculationPercent>")}
    <SpecifiedTradeSettlementHeaderMonetarySummation><LineTotalAmount>289.00</LineTotalAmount>
    <TaxBasisTotalAmount>260.10</TaxBasisTotalAmount><TaxTotalAmount>49.42</TaxTotalAmount>
    <GrandTotalAmount>309.52</GrandTotalAmount></SpecifiedTradeSettlementHeaderMonetarySummation>
    </ApplicableHeaderTradeSettlement></SupplyChainTradeTransaction></{root}>""".encode()


def make_pdf_with_embedded_xml():
    """Return a PDF whose pages have no quote, and which has one in CII XML embedded as Factur-X does."""
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(to_pdf("<p>See the data</p>")))
    file = io.BytesIO()
    writer.add_attachment("factur-x.xml", make_cii_xml())
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "make_content",
    [
        make_cii_xml,
        lambda: make_cii_xml("RequestedQuantity", "SCRDMCCBDACIOMessageStructure"),
        make_pdf_with_embedded_xml,
    ],
)
def test_cii_with_price_units_and_allowances(write, make_content):
    result = validate_content(write, make_content(), name="quote")
    assert list_ordered_lines(result) == [(CLAMP, 4, "13.50"), (KIT, 1, "206.10")]
    assert result.json["proof"]["holds"] is True


def test_word_counts_tracked_insertions_and_not_deletions(write):
    file = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / "quote_word_letter.docx") as old, zipfile.ZipFile(file, "w") as new:
        added = (
            "<w:p><w:del><w:r><w:delText>AM-5E-80-0750</w:delText></w:r></w:del></w:p>"
            "<w:sdt><w:sdtContent><w:p><w:ins><w:r><w:t>And BGS-5E-M6</w:t></w:r></w:ins></w:p></w:sdtContent></w:sdt>"
        )
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<w:body>", f"<w:body>{added}".encode()))
    error_text = validate_content(write, file.getvalue(), name="quote.docx").err
    assert "'BGS-5E-M6' appears here" in error_text
    assert "AM-5E-80-0750" not in error_text


@pytest.mark.parametrize(
    ("make_content", "expected_text"),
    [
        (lambda: b"\xd0\xcf\x11\xe0" + "__substg1.0_1000".encode("utf-16-le"), "Outlook message (.msg)"),
        (lambda: b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "Word 97"),
        (lambda: b"\xff\xd8\xff\xe0", "is a picture"),
        (lambda: bytes(make_mail("Attached", scan=b"\x89PNG")), "'scan.pdf': is a picture"),
        (lambda: bytes(make_mail("Attached", one=PDF, two=PDF)), "'one.pdf' and 'two.pdf'"),
        (
            lambda: bytes(make_mail("Attached", **{f"n{number}": b"x" for number in range(11)})),
            "limit of 10 attachments",
        ),
        (lambda: bytes(make_nested_mail(12)), "limit of 20 levels"),
        (lambda: b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b SYSTEM "list.csv">]><a>&b;</a>', "entities"),
        (lambda: b'<?xml version="1.0"?>' + b"<a>" * 101 + b"</a>" * 101, "limit of 100 levels"),
        (lambda: make_cii_xml().replace(b"1600.00", b"much"), "ChargeAmount, 'much', is not a number"),
        (lambda: b"V;050;A;20260115;EUR;\r\n", "not version 4"),
        (lambda: f"{DATANORM_HEAD}P;A;{KIT};1;18900;\r\n".encode(), "DATANORM.001"),
        (lambda: f"{DATANORM_HEAD}A;N;{KIT};00;Kit;;2;0;St;189,00;;;\r\n".encode(), "line 2"),
    ],
)
def test_a_file_that_is_refused_gets_a_specific_reason(write, make_content, expected_text):
    result = validate_content(write, make_content(), name="upload")
    assert result.status == 2, result.err
    assert expected_text in result.err, result.err


@pytest.mark.parametrize("name", ["quantity_columns.pdf", "erp_item_prices.csv", "datanorm.001", "bmecat.xml"])
def test_price_lists_of_each_kind(name):
    result = run(
        "validate", SAMPLES / "quote_at_list_prices.csv", "--prices", SAMPLES / f"prices_{name}", "--format", "json"
    )
    assert list_errors(result) == []
    assert [finding for finding in result.json["findings"] if finding["rule"] == "price"] == []
    assert [line["list_price"] for line in result.json["lines"]] == ["1252.50", "189.00", "15.00", "1560.00", "209.00"]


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
    ("content", "price_from_ten", "expected_text"),
    [(BMECAT.encode(), "12.00", "Columns read"), (DATANORM.encode("cp850"), "15.00", "kinds Z")],
)
def test_prices_for_a_hundred_pieces(write, content, price_from_ten, expected_text):
    result = run("validate", CLAMP, f"10 x {CLAMP}", "--prices", write("prices", content), "--format", "json")
    assert [line["list_price"] for line in result.json["lines"]] == ["15.00", price_from_ten]
    assert expected_text in str(result.json["notes"])


def test_a_list_with_none_of_our_codes_gives_no_verdict_unless_it_was_stored(write, sqlite):
    invoice = write("invoice.csv", "Code;Price\nPAPER-A4;4,50")
    quote = SAMPLES / "quote_at_list_prices.csv"
    refused = run("validate", quote, "--prices", invoice)
    assert refused.status == 2
    assert "invoice.csv: prices none of the catalogue's parts" in refused.err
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
@pytest.mark.parametrize("advice_index", [0, -1])
def test_following_the_advice_never_brings_the_same_error_back(write, text, advice_index):
    prices = write("list.csv", text)
    choices = []
    seen = set()
    while (result := run("validate", KIT, "--prices", prices, *choices)).status == 2:
        assert result.err not in seen
        seen.add(result.err)
        suggestions = re.findall(r'--column "([^"]+)"', result.err.splitlines()[0])
        advice = [choice for choice in suggestions if "HEADING" not in choice]
        if not advice:
            break
        choices += ["--column", advice[advice_index]]
    assert seen


def test_a_letter_printed_twice_for_boldness_is_read_once(write):
    line = f"<p style='position: absolute; top: 0; left: {{}}px'>2 x {KIT}, 189.00 EUR each</p>"
    assert list_ordered_lines(validate_content(write, to_pdf(line.format(0) + line.format(0.4)), name="quote.pdf")) == [
        (KIT, 2, "189.00")
    ]


def test_an_abandoned_file_stops_its_reader(monkeypatch, tmp_path):
    heartbeat_file = tmp_path / "beat"
    monkeypatch.setattr(
        child_process,
        "_CHILD_SCRIPT",
        f"import time\nwhile True: open({str(heartbeat_file)!r}, 'a').write('.'); time.sleep(.01)",
    )
    monkeypatch.setattr(child_process, "_MAX_SECONDS", 5)
    deadline = Deadline()
    threading.Timer(0.5, deadline.expire_in, [0]).start()
    with pytest.raises(Overdue), enforce_deadline(deadline):
        child_process.read_sheets(PDF)
    heartbeats = heartbeat_file.read_text()
    time.sleep(0.1)
    assert heartbeat_file.read_text() == heartbeats
