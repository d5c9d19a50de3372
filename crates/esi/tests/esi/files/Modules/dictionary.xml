<EtherCATDict><Dictionary><Objects>
  <Object><Index>#x1000</Index><Name>Type</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>#x1389</DefaultValue></Info></Object>
</Objects></Dictionary></EtherCATDict>
