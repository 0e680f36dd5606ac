<?xml version="1.0" encoding="UTF-8"?>
<Quotation xmlns="urn:oasis:names:specification:ubl:schema:xsd:Quotation-2" xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2" xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:UBLVersionID>2.1</cbc:UBLVersionID>
  <cbc:ID>Q-2026-1180</cbc:ID>
  <cbc:IssueDate>2026-06-01</cbc:IssueDate>
  <cbc:PricingCurrencyCode>EUR</cbc:PricingCurrencyCode>
  <cac:ValidityPeriod>
    <cbc:EndDate>2026-07-01</cbc:EndDate>
  </cac:ValidityPeriod>
  <cac:SellerSupplierParty>
    <cac:Party>
      <cac:PartyName>
        <cbc:Name>Example Teknik ApS</cbc:Name>
      </cac:PartyName>
    </cac:Party>
  </cac:SellerSupplierParty>
  <cac:BuyerCustomerParty>
    <cac:Party>
      <cac:PartyName>
        <cbc:Name>Sample Maskiner A/S</cbc:Name>
      </cac:PartyName>
    </cac:Party>
  </cac:BuyerCustomerParty>
  <cac:AllowanceCharge>
    <cbc:ChargeIndicator>true</cbc:ChargeIndicator>
    <cbc:AllowanceChargeReason>Freight</cbc:AllowanceChargeReason>
    <cbc:Amount currencyID="EUR">80.00</cbc:Amount>
  </cac:AllowanceCharge>
  <cac:TaxTotal>
    <cbc:TaxAmount currencyID="EUR">1562.58</cbc:TaxAmount>
  </cac:TaxTotal>
  <cac:QuotedMonetaryTotal>
    <cbc:LineExtensionAmount currencyID="EUR">6170.30</cbc:LineExtensionAmount>
    <cbc:TaxExclusiveAmount currencyID="EUR">6250.30</cbc:TaxExclusiveAmount>
    <cbc:TaxInclusiveAmount currencyID="EUR">7812.88</cbc:TaxInclusiveAmount>
    <cbc:ChargeTotalAmount currencyID="EUR">80.00</cbc:ChargeTotalAmount>
    <cbc:PayableAmount currencyID="EUR">7812.88</cbc:PayableAmount>
  </cac:QuotedMonetaryTotal>
  <cac:QuotationLine>
    <cbc:ID>1</cbc:ID>
    <cac:LineItem>
      <cbc:ID>1</cbc:ID>
      <cbc:Quantity unitCode="EA">3</cbc:Quantity>
      <cbc:LineExtensionAmount currencyID="EUR">4965.60</cbc:LineExtensionAmount>
      <cac:Price>
        <cbc:PriceAmount currencyID="EUR">1655.20</cbc:PriceAmount>
        <cbc:BaseQuantity unitCode="EA">1</cbc:BaseQuantity>
      </cac:Price>
      <cac:Item>
        <cbc:Name>Electromechanical axis, size 80, ball screw lead 10 mm, stroke 500 mm</cbc:Name>
        <cac:SellersItemIdentification>
          <cbc:ID>100771</cbc:ID>
        </cac:SellersItemIdentification>
        <cac:ManufacturersItemIdentification>
          <cbc:ID>5ES080BS10P0500AS1</cbc:ID>
        </cac:ManufacturersItemIdentification>
      </cac:Item>
    </cac:LineItem>
  </cac:QuotationLine>
  <cac:QuotationLine>
    <cbc:ID>2</cbc:ID>
    <cac:LineItem>
      <cbc:ID>2</cbc:ID>
      <cbc:Quantity unitCode="EA">3</cbc:Quantity>
      <cbc:LineExtensionAmount currencyID="EUR">920.70</cbc:LineExtensionAmount>
      <cac:Price>
        <cbc:PriceAmount currencyID="EUR">306.90</cbc:PriceAmount>
        <cbc:BaseQuantity unitCode="EA">1</cbc:BaseQuantity>
      </cac:Price>
      <cac:Item>
        <cbc:Name>Axial motor kit, size 80, for 750 W servo</cbc:Name>
        <cac:SellersItemIdentification>
          <cbc:ID>100802</cbc:ID>
        </cac:SellersItemIdentification>
        <cac:ManufacturersItemIdentification>
          <cbc:ID>AM-5E-80-0750</cbc:ID>
        </cac:ManufacturersItemIdentification>
      </cac:Item>
    </cac:LineItem>
  </cac:QuotationLine>
  <cac:QuotationLine>
    <cbc:ID>3</cbc:ID>
    <cac:LineItem>
      <cbc:ID>3</cbc:ID>
      <cbc:Quantity unitCode="EA">20</cbc:Quantity>
      <cbc:LineExtensionAmount currencyID="EUR">284.00</cbc:LineExtensionAmount>
      <cac:Price>
        <cbc:PriceAmount currencyID="EUR">142.00</cbc:PriceAmount>
        <cbc:BaseQuantity unitCode="EA">10</cbc:BaseQuantity>
      </cac:Price>
      <cac:Item>
        <cbc:Name>Mounting clamp M6</cbc:Name>
        <cac:SellersItemIdentification>
          <cbc:ID>100915</cbc:ID>
        </cac:SellersItemIdentification>
        <cac:ManufacturersItemIdentification>
          <cbc:ID>BGS-5E-M6</cbc:ID>
        </cac:ManufacturersItemIdentification>
      </cac:Item>
    </cac:LineItem>
  </cac:QuotationLine>
</Quotation>
